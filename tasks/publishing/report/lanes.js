// Each route's stops as a list, side by side. Elements carry their `stop` or `route`.
const ROW = element("button", Array.from({ length: 5 }, () => element("span")), { className: "stop", tabIndex: -1 });
const rowsIn = (node) => [...node.querySelectorAll(".stop:not([hidden])")];

function rowOf(stop) {
  const row = ROW.cloneNode(true);
  const time = stop.route ? clock(stop.start) : windowOf(stop);
  const where = stop.address || (stop.request_id ? `Request ${stop.request_id}` : "");
  [stop.number ?? "", stop.name, time, where, kilometres(stop.km)].forEach((text, i) => {
    row.children[i].textContent = text;
  });
  const remark = stop.late > 0.5 || stop.late_cause ? joined([`${fixed(Math.max(stop.late, 1))} min late`, stop.late_cause], ": ") : reasonOf(stop);
  if (remark) row.append(element("span", remark, { className: "remark" }));
  row.classList.toggle("left-out", !stop.route);
  row.stop = stop;
  return (stop.row = row);
}

function rowsOf(route) {
  const rows = route.calls.map(rowOf);
  for (const reload of [...(route.reloads ?? [])].reverse()) {
    rows.splice(reload.stops_before, 0, element("p", `Depot: ${reloadInWords(reload)}`, { className: "call" }));
  }
  return rows;
}

function laneOf(name, summary, tint, rows, route = null) {
  const head = element("h3", [name, element("small", summary)], { title: `${name}: ${summary}` });
  const list = element("div", rows, { className: "rows", tabIndex: -1 });
  return tinted(element("div", [head, list], { className: "lane", role: "group", ariaLabel: name, route }), tint);
}

function summaryOf(route) {
  if (!route.calls.length) return "No stops";
  return joined([counted(route.calls.length, "stop"), view.day && `${clock(route.start_minute)}-${clock(route.return_minute)}`]);
}

function drawLanes(leftOut, keepsView) {
  const scrolled = new Map([...$("lanes").children].map((lane) => [lane.route?.courier_id, lane.lastChild.scrollTop]));
  const lanes = view.routes.map((route) => laneOf(route.courier_id, summaryOf(route), colour(route.courier_id), rowsOf(route), route));
  if (leftOut.length) {
    const [name, tint] = view.day.run_id ? ["Unserved", LATE] : ["Not routed yet", GREY];
    lanes.unshift(laneOf(name, counted(leftOut.length, "request"), tint, leftOut.map(rowOf)));
  }
  $("lanes").replaceChildren(...lanes);
  for (const lane of lanes) {
    const top = keepsView && scrolled.get(lane.route?.courier_id);
    if (top) lane.lastChild.scrollTop = top;
  }
  $("chips").replaceChildren(...lanes.map((lane) =>
    tinted(element("button", lane.ariaLabel, { tabIndex: -1, route: lane.route, onclick: () => scrollToLane(lane) }),
      lane.style.getPropertyValue("--tint"))));
  $("chips").hidden = $("lanes").scrollWidth <= $("lanes").clientWidth;
  $("work").hidden = !lanes.length && $("map-part").hidden;
}

function scrollToLane(lane) {
  $("lanes").scrollLeft += lane.getBoundingClientRect().left - $("lanes").getBoundingClientRect().left;
}

// The lists are one stop for the Tab key, and the arrows move within them.
function makeTabStop(row) {
  for (const other of $("lanes").querySelectorAll(".stop[tabindex='0']")) other.tabIndex = -1;
  if (row) row.tabIndex = 0;
}

function neighbourOf(row, key) {
  const rows = rowsIn(row.parentNode);
  const index = rows.indexOf(row);
  const lanes = [...$("lanes").children].filter((lane) => lane.querySelector(".stop:not([hidden])"));
  const across = (step) => {
    const others = rowsIn(lanes[lanes.indexOf(row.closest(".lane")) + step] ?? row.parentNode);
    return others[index] ?? others.at(-1);
  };
  const along = (step) => rows[Math.max(0, Math.min(rows.length - 1, index + step))];
  const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
  return key in steps ? along(steps[key]) : key === "ArrowLeft" ? across(-1) : key === "ArrowRight" ? across(1) : null;
}

$("lanes").addEventListener("focusin", (event) => event.target.stop && makeTabStop(event.target));
$("lanes").addEventListener("keydown", (event) => {
  const next = event.target.stop && !event.altKey && neighbourOf(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  next.focus();
});
