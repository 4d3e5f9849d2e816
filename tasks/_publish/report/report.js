"use strict";
// Users' text reaches the page only through textContent, and Plotly only through `plain`.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a5195", "#8c6d31", "#555f66"];
const GOODS = ["Collect", "Deliver", "On board", "Pair"];
const LATE = "#c62828";
const STREETS = [{ color: "#c3c9cd", width: 2.6 }, { color: "#d2d7da", width: 1.3 }, { color: "#e4e8ea", width: 0.7 }];
const CONFIG = { responsive: true, displaylogo: false, modeBarButtons: [["zoomIn2d", "zoomOut2d", "autoScale2d"]] };
const FRAME = { showlegend: false, margin: { l: 50, r: 10, t: 10, b: 30 }, font: { size: 12 } };

const everyRoute = [...data.master, ...data.days.flatMap((day) => day.routes)];
const couriers = [...new Set(everyRoute.map((route) => route.courier_id))].sort();
const colour = (name) => {
  const index = couriers.indexOf(name);
  return PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360}, 60%, 42%)`;
};
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const two = (number) => String(number).padStart(2, "0");
const clock = (minutes) => `${two(Math.floor(Math.round(minutes) / 60))}:${two(Math.round(minutes) % 60)}`;
const fixed = (value, digits = 0) => (value === null ? "-" : value.toFixed(digits));
// Web Mercator on the unit square, north up, so that street tiles fit under the routes.
const east = (lon) => (lon === null ? null : lon / 360 + 0.5);
const north = (lat) => (lat === null ? null : Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI) + 0.5);

function element(tag, text, children = []) {
  const node = document.createElement(tag);
  node.textContent = text;
  node.append(...children);
  return node;
}

function fillTable(id, head, rows) {
  const line = (tag, cells) => element("tr", "", cells.map((cell) => element(tag, cell)));
  $(id).replaceChildren(...(rows.length ? [line("th", head), ...rows.map((row) => line("td", row))] : [line("td", ["None."])]));
}

function describe(route, i) {
  const visits = route.visits;
  const lines = [`${plain(route.courier_id)}, stop ${i + 1}, ${clock(visits.start[i])}`, plain(visits.customer_id[i])];
  if (visits.request_id) {
    lines.push(`Request ${plain(visits.request_id[i])}`);
    if (visits.earliest[i] !== null) lines.push(`Not before ${clock(visits.earliest[i])}`);
    if (visits.latest[i] !== null) lines.push(`Due by ${clock(visits.latest[i])}`);
    for (const [heading, texts] of route.notes) if (texts[i]) lines.push(`${heading}: ${plain(texts[i])}`);
    if (visits.late[i] > 0) lines.push(`${visits.late[i]} minutes late`);
  }
  return lines.join("<br>");
}

const describeReload = (route, reload) => `${plain(route.courier_id)}, reload for trip ${reload.trip}<br>`
  + `${reload.arrival.slice(11, 16)} to ${reload.departure.slice(11, 16)}${reload.load && `<br>Load: ${plain(reload.load)}`}`;
const hasOtherEnd = (route) => route.returns && route.visits.lat.length > 0
  && (route.end_lat !== route.depot_lat || route.end_lon !== route.depot_lon);

// From the depot, by way of it between two trips, to the route's end if it has one.
function pathOf(route) {
  const { lat, lon, late, trip } = route.visits;
  const depot = { lat: route.depot_lat, lon: route.depot_lon, text: "Depot" };
  const path = [depot];
  lat.forEach((_, i) => {
    const reload = route.reloads?.find((r) => r.stops_before === i);
    if (reload) path.push({ ...depot, text: describeReload(route, reload) });
    else if (i && trip?.[i] !== trip?.[i - 1]) path.push(depot);
    path.push({ lat: lat[i], lon: lon[i], text: describe(route, i), isLate: late?.[i] > 0.5 });
  });
  if (hasOtherEnd(route)) return [...path, { lat: route.end_lat, lon: route.end_lon, text: "End" }];
  return route.returns ? [...path, depot] : path;
}

// A line comes as its longitudes and then its latitudes, in steps of 0.00001 degrees.
function unpacked(steps) {
  const half = steps.length / 2;
  let [lon, lat] = [0, 0];
  return steps.slice(0, half).map((step, i) => ({ lon: (lon += step) / 1e5, lat: (lat += steps[half + i]) / 1e5 }));
}

const placed = (points) => ({ x: points.map((point) => east(point.lon)), y: points.map((point) => north(point.lat)) });
const polyline = (points, line) => ({ ...placed(points), mode: "lines", hoverinfo: "skip", line });
const hasStreets = (route) => Object.keys(route.legs ?? {}).length > 0;
const background = (data.streets?.ranks ?? []).map((lines, rank) =>
  polyline(lines.flatMap((steps) => [...unpacked(steps), { lon: null, lat: null }]), STREETS[rank])).reverse();

// Left to itself, Plotly would fit the whole background into view.
function rangesOf(traces) {
  const [xaxis, yaxis] = ["x", "y"].map((name) => {
    const values = traces.flatMap((trace) => trace[name]).filter((value) => value !== null);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b), 1), values.reduce((a, b) => Math.max(a, b), 0)];
    const margin = 0.04 * (high - low) + 2e-6;
    return background.length && values.length ? { range: [low - margin, high + margin] } : {};
  });
  return { xaxis: { ...xaxis, visible: false }, yaxis: { ...yaxis, visible: false, scaleanchor: "x" } };
}

function drawMap(routes, leftOut) {
  const crowded = routes.reduce((sum, route) => sum + route.visits.lat.length, 0) > 1500;
  const traces = routes.flatMap((route) => {
    const path = pathOf(route);
    const tint = colour(route.courier_id);
    const stops = {
      ...placed(path),
      text: path.map((point) => point.text),
      mode: hasStreets(route) ? "markers" : "lines+markers",
      hoverinfo: "text",
      line: { color: tint, width: crowded ? 0.8 : 1.4 },
      marker: { size: crowded ? 3 : 6, color: path.map((point) => (point.isLate ? LATE : tint)) },
    };
    if (!hasStreets(route)) return [stops];
    const streets = path.flatMap((point, leg) => [point, ...unpacked(route.legs[leg] ?? [])]);
    return [polyline(streets, { color: tint, width: crowded ? 1.2 : 2 }), stops];
  });
  const marks = (points, text, marker) =>
    ({ x: points.map((p) => east(p[1])), y: points.map((p) => north(p[0])), text, marker, mode: "markers", hoverinfo: "text" });
  traces.push(marks(routes.map((r) => [r.depot_lat, r.depot_lon]), "Depot", { symbol: "square", size: 12, color: "#000" }));
  const ends = routes.filter(hasOtherEnd).map((r) => [r.end_lat, r.end_lon]);
  traces.push(marks(ends, "End", { symbol: "diamond", size: 12, color: "#000" }));
  traces.push(marks(leftOut.map((r) => [r.lat, r.lon]), leftOut.map((r) => `${plain(r.request_id)}: ${r.reason}`),
    { symbol: "x", size: 11, color: LATE }));
  const isLocated = traces.some((trace) => trace.x.some((x) => x !== null));
  const blocked = location.protocol === "file:" && data.tiles?.includes("openstreetmap.org")
    ? " Their server blocks pages opened as a file: open this one through a web server." : "";
  const credit = data.streets?.credit ?? (data.tiles || routes.some(hasStreets) ? "© OpenStreetMap contributors" : "");
  const omitted = data.streets?.ranks.length < STREETS.length ? " The smallest are not drawn, as there are too many." : "";
  $("map-note").textContent = !isLocated ? "These stops have no coordinates."
    : `Square: depot.${ends.length ? " Diamond: a route's end." : ""} Red dot: late. Red cross: unserved.${credit ? ` Streets ${credit}.` : ""}${omitted}${blocked}`;
  const layout = { ...FRAME, margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: "pan", ...rangesOf(traces) };
  return Plotly.react("map", [...background, ...traces], layout, { ...CONFIG, scrollZoom: true }).then(drawStreets);
}

function drawStreets() {
  if (!data.tiles) return;
  const [[left, right], [bottom, top]] = [$("map").layout.xaxis.range, $("map").layout.yaxis.range];
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2($("map").clientWidth / 256 / (right - left)))));
  const count = 2 ** zoom;
  const images = [];
  for (let x = Math.max(0, Math.floor(left * count)); x < Math.min(1, right) * count; x++) {
    for (let y = Math.max(0, Math.floor((1 - top) * count)); y < Math.min(1, 1 - bottom) * count; y++) {
      const source = data.tiles.replace("{z}", zoom).replace("{x}", x).replace("{y}", y);
      images.push({ source, xref: "x", yref: "y", x: x / count, y: 1 - y / count, sizex: 1 / count, sizey: 1 / count,
        sizing: "stretch", layer: "below", opacity: 0.6 });
    }
  }
  return Plotly.relayout("map", { images });
}

// All the bars of one kind make one line with gaps, which keeps thousands of stops quick.
function bars(spans, color, width) {
  const drawn = spans.filter(([from, to]) => to > from);
  return {
    x: drawn.flatMap(([from, to]) => [from, to, null]),
    y: drawn.flatMap(([, , row]) => [row, row, null]),
    text: drawn.flatMap(([, , , text]) => [text, text, null]),
    mode: "lines", hoverinfo: "text", line: { color, width, simplify: false },
  };
}

function drawTimeline(routes) {
  const isOne = routes.length === 1;
  const traces = routes.flatMap((route, lane) => {
    const v = route.visits;
    const each = (span) => v.start.map((_, i) => [...span(i), isOne ? i : lane, describe(route, i)]);
    const overnight = (time) => (time !== null && route.return_minute > 1440 && time < route.start_minute - 360 ? time + 1440 : time);
    const window = (i) => (v.earliest[i] === null && v.latest[i] === null ? [0, 0]
      : [overnight(v.earliest[i]) ?? route.start_minute, overnight(v.latest[i]) ?? route.return_minute]);
    const further = v.further.flatMap((windows, i) => (windows ?? []).map(([from, to]) =>
      [overnight(from) ?? route.start_minute, overnight(to) ?? route.return_minute, i, describe(route, i)]));
    const reloads = (from, to) => route.reloads.map((r) => [r[from], Math.max(r[to], r[from] + (to === "departure_minute")),
      isOne ? r.stops_before - 0.5 : lane, describeReload(route, r)]);
    const width = isOne ? 9 : 14;
    return [
      isOne ? bars([...each(window), ...further], "#d9e2e7", width) : bars([[route.start_minute, route.return_minute, lane, "On duty"]], "#d9e2e7", width),
      bars([...each((i) => [v.arrival[i], v.start[i]]), ...reloads("arrival_minute", "start_minute")], "#8b979e", 3),
      bars(reloads("start_minute", "departure_minute"), "#000", isOne ? 5 : width),
      bars(each((i) => [v.start[i], Math.max(v.departure[i], v.start[i] + 1)]), colour(route.courier_id), width),
      bars(each((i) => [v.start[i] - v.late[i], v.start[i]]), LATE, 5),
    ];
  });
  const labels = isOne ? routes[0].visits.customer_id : routes.map((route) => route.courier_id);
  const hours = Array.from({ length: 49 }, (_, hour) => 60 * hour);
  Plotly.react("timeline", traces, {
    ...FRAME, height: 50 + labels.length * (isOne ? 13 : 30), margin: { l: 50, r: 20, t: 25, b: 10 },
    xaxis: { side: "top", tickvals: hours, ticktext: hours.map(clock), tickangle: 0, tickfont: { size: 10 } },
    yaxis: { range: [labels.length - 0.4, -0.6], tickvals: labels.map((_, i) => i), ticktext: labels.map((text) => plain(text.slice(0, 24))),
      tickfont: { size: isOne ? 9 : 12 }, zeroline: false, showgrid: false, automargin: true, fixedrange: true },
  }, { displayModeBar: false });
}

function drawTrend() {
  const measures = { avoidable_minutes: "Avoidable minutes", same_courier_share: "Same courier",
    arrival_shift_minutes: "Arrival shift, minutes", unserved: "Unserved" };
  const layout = { ...FRAME, grid: { rows: 1, columns: 4, pattern: "independent", xgap: 0.25 } };
  const traces = Object.entries(measures).map(([key, title], i) => {
    const suffix = i ? i + 1 : "";
    layout[`yaxis${suffix}`] = { title: { text: title }, rangemode: "tozero" };
    layout[`xaxis${suffix}`] = { type: "date", tickformat: "%d %b", nticks: 4 };
    return { x: data.days.map((day) => day.date), y: data.days.map((day) => day[key]), xaxis: `x${suffix}`, yaxis: `y${suffix}`,
      mode: "lines+markers", hoverinfo: "x+y", line: { color: "#1d3a44" } };
  });
  Plotly.newPlot("trend", traces, layout, { responsive: true, displayModeBar: false });
}

// A column that is marked false says nothing on this day.
function fillRoutes(day, routes) {
  const any = (has) => day.routes.some(has);
  const columns = [
    ["Courier", (r) => r.courier_id],
    ["Stops", (r) => r.stops],
    ["Leaves", (r) => clock(Math.floor(r.start_minute + 1e-6))],
    [any((r) => r.ends_elsewhere) ? "Ends" : "Back", (r) => clock(r.return_minute)],
    ["Break", (r) => (r.break_start ? `${clock(r.break_start_minute)}-${clock(r.break_end_minute)}` : "-"), any((r) => r.break_start)],
    ["Driving", (r) => fixed(r.drive_minutes)],
    ["Late", (r) => fixed(r.late_minutes)],
    [any((r) => r.peak !== null) ? "Peak load" : "Load", (r) => r.peak || fixed(r.peak_load ?? r.load)],
    ["Overtime risk", (r) => `${fixed(100 * r.overtime_probability)}%`],
    ["Trips", (r) => r.trips, any((r) => r.trips > 1)],
    ["km", (r) => fixed(r.kilometres), any((r) => r.kilometres !== null)],
    ["Cost", (r) => fixed(r.cost, 2), day.cost !== null],
  ].filter(([, , isShown]) => isShown !== false);
  fillTable("routes", columns.map(([heading]) => heading), routes.map((r) => columns.map(([, cell]) => cell(r))));
}

function fillGoods(routes) {
  const reloads = routes.flatMap((route) => route.reloads.map((r) =>
    [route.courier_id, r.trip, r.arrival.slice(11, 16), r.departure.slice(11, 16), r.load]));
  const pickups = routes.flatMap(({ courier_id, visits, notes }) => {
    const note = (heading, i) => notes.find(([name]) => name === heading)?.[1][i] ?? "";
    return visits.start.flatMap((start, i) => (note("Collect", i) || note("Pair", i)
      ? [[courier_id, i + 1, clock(start), visits.customer_id[i], ...GOODS.map((heading) => note(heading, i))]] : []));
  });
  fillTable("reloads", ["Courier", "Trip", "Back at the depot", "Leaves", "Load"], reloads);
  fillTable("pickups", ["Courier", "Stop", "Time", "Customer", ...GOODS], pickups);
  $("reloads-part").hidden = $("reload-note").hidden = !reloads.length;
  $("pickups-part").hidden = !pickups.length;
}

function show() {
  const day = data.days[$("day").value];
  const chosen = couriers[$("courier").value];
  const routes = (day ? day.routes : data.master).filter((route) => chosen === undefined || route.courier_id === chosen);
  const figures = !day ? {} : {
    Requests: day.requests, Unserved: day.unserved, "Driving, minutes": fixed(day.drive_minutes),
    "Waiting, minutes": fixed(day.wait_minutes), "Lateness, minutes": fixed(day.late_minutes),
    "Same courier as last time": day.same_courier_share === null ? "-" : `${fixed(100 * day.same_courier_share)}%`,
    ...(day.kilometres !== null && { Kilometres: fixed(day.kilometres) }),
    ...(day.cost !== null && { Cost: fixed(day.cost, 2) }),
  };
  $("figures").replaceChildren(...Object.entries(figures).map(([name, value]) => element("div", "", [element("dt", name), element("dd", value)])));
  $("outdated").hidden = !day?.is_outdated;
  $("timeline-part").hidden = $("unserved-part").hidden = !day;
  fillGoods(day ? routes : []);
  if (day) {
    fillRoutes(day, routes);
    const width = day.left_out.some((r) => r.short_of) ? 4 : 3;
    fillTable("unserved", ["Request", "Customer", "Reason", "Short of"].slice(0, width),
      day.left_out.map((r) => [r.request_id, r.customer_id, r.reason, r.short_of ?? ""].slice(0, width)));
    drawTimeline(routes);
  } else {
    fillTable("routes", ["Courier", "Regular customers"], routes.map((r) => [r.courier_id, r.visits.lat.length]));
  }
  routes.forEach((route, i) => { $("routes").rows[i + 1].cells[0].style.borderLeft = `6px solid ${colour(route.courier_id)}`; });
  return drawMap(routes, day ? day.left_out : []);
}

$("day").append(new Option("Master plan", -1), ...data.days.map((day, i) => new Option(day.date, i)));
$("day").value = data.days.length - 1;
$("courier").append(new Option("All", -1), ...couriers.map((name, i) => new Option(name, i)));
$("day").onchange = $("courier").onchange = show;
$("trend-part").hidden = !data.days.length;
drawTrend();
show().then(() => $("map").on("plotly_relayout", (change) => "images" in change || drawStreets()));
