// The day's figures and tables.
const GOODS = ["Collect", "Deliver", "On board", "Pair"];

// A column is a heading, what makes its cell, and perhaps false, if it says nothing on this day.
function fillTable(id, items, columns) {
  const shown = columns.filter(([, , isShown]) => isShown !== false);
  const cell = (content) => element("td", content ?? "", { className: content?.length > 30 ? "long" : "" });
  const head = element("tr", shown.map(([heading]) => element("th", heading)));
  const rows = items.map((item) => element("tr", shown.map(([, of]) => cell(of(item)))));
  $(id).replaceChildren(...(rows.length ? [head, ...rows] : [element("tr", cell("None."))]));
  return rows;
}

function fillFigures(day) {
  const figures = !day?.run_id ? {} : {
    Requests: day.requests, Unserved: day.unserved, "Driving, minutes": fixed(day.drive_minutes),
    "Waiting, minutes": fixed(day.wait_minutes), "Lateness, minutes": fixed(day.late_minutes),
    "Same courier": day.same_courier_share === null ? "-" : `${fixed(100 * day.same_courier_share)}%`,
    ...(day.kilometres !== null && { Kilometres: fixed(day.kilometres) }),
    ...(day.cost !== null && { Cost: fixed(day.cost, 2) }),
  };
  $("figures").replaceChildren(...Object.entries(figures).map(([name, value]) =>
    element("div", [element("dt", name), element("dd", value, { className: name === "Unserved" && value ? "bad" : "" })])));
}

function columnsOfRoutes(day) {
  const any = (has) => day.routes.some(has);
  return [
    ["Stops", (r) => r.stops],
    ["Leaves", (r) => clock(r.start_minute)],
    [any((r) => r.ends_elsewhere) ? "Ends" : "Back", (r) => clock(r.return_minute)],
    ["Break", (r) => (r.break_start ? `${clock(r.break_start_minute)}-${clock(r.break_end_minute)}` : "-"), any((r) => r.break_start)],
    ["Driving", (r) => fixed(r.drive_minutes)],
    ["Late", (r) => fixed(r.late_minutes)],
    [any((r) => r.peak !== null) ? "Peak load" : "Load", (r) => r.peak || fixed(r.peak_load ?? r.load)],
    ["Overtime risk", (r) => `${fixed(100 * r.overtime_probability)}%`],
    ["Trips", (r) => r.trips, any((r) => r.trips > 1)],
    ["km", (r) => fixed(r.kilometres), any((r) => r.kilometres !== null)],
    ["Cost", (r) => fixed(r.cost, 2), day.cost !== null],
  ];
}

function fillRoutes(day, routes) {
  const columns = day ? columnsOfRoutes(day) : [["Regular customers", (r) => r.calls.length]];
  fillTable("routes", routes, [["Courier", (r) => r.courier_id], ...columns]).forEach((row, i) => {
    row.cells[0].style.borderLeft = `6px solid ${colour(routes[i].courier_id)}`;
  });
  $("routes-part").hidden = !routes.length;
}

function fillUnserved(stops) {
  const optional = (heading, of) => [heading, of, stops.some(of)];
  fillTable("unserved", stops, [
    ["Request", (stop) => stop.request_id],
    ["Customer", (stop) => stop.customer_id],
    optional("Name", (stop) => (stop.name === stop.customer_id ? "" : stop.name)),
    ["Reason", (stop) => stop.reason],
    optional("Short of", (stop) => stop.short_of),
    optional("Address", (stop) => stop.address),
    optional("Phone", (stop) => stop.phone),
    optional("Window", windowOf),
    optional("Load", (stop) => stop.load),
  ]);
  $("unserved-part").hidden = !stops.length;
}

function fillGoods(routes) {
  const reloads = routes.flatMap(({ courier_id, reloads }) => reloads.map((reload) => ({ courier_id, ...reload })));
  fillTable("reloads", reloads, [
    ["Courier", (r) => r.courier_id],
    ["Trip", (r) => r.trip],
    ["Back at the depot", (r) => r.arrival.slice(11, 16)],
    ["Leaves", (r) => r.departure.slice(11, 16)],
    ["Load", (r) => r.load],
  ]);
  const note = (heading) => (stop) => stop.route.notes.find(([name]) => name === heading)?.[1][stop.number - 1];
  const pickups = routes.flatMap((route) => route.calls).filter((stop) => note("Collect")(stop) || note("Pair")(stop));
  fillTable("pickups", pickups, [
    ["Courier", (stop) => stop.route.courier_id],
    ["Stop", (stop) => stop.number],
    ["Time", (stop) => clock(stop.start)],
    ["Customer", (stop) => stop.name],
    ...GOODS.map((heading) => [heading, note(heading)]),
  ]);
  $("reloads-part").hidden = $("reload-note").hidden = !reloads.length;
  $("pickups-part").hidden = !pickups.length;
}
