"use strict";
// Users' text reaches the page only as text nodes, and Plotly only through `plain`.
const $ = (id) => document.getElementById(id);
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a5195", "#8c6d31", "#555f66"];
const LATE = "#c62828";
const GREY = "#8b979e";
const FRAME = { showlegend: false, font: { size: 12, family: "system-ui, sans-serif" } };

// What is on the page. `day` is null for the master plan, and `stops` has those left out too.
const view = { day: null, routes: [], customers: [], couriers: [], stops: [], chosen: null, found: [], streets: null, tiles: null };
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
const when = (name, act) => document.addEventListener(name, (event) => act(event.detail));

function colour(name) {
  const index = view.couriers.indexOf(name);
  return PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360}, 60%, 42%)`;
}

const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const two = (number) => String(number).padStart(2, "0");
// Rounded down, as on the sheets.
const clock = (minutes) => `${two(Math.floor((minutes + 1e-6) / 60))}:${two(Math.floor(minutes + 1e-6) % 60)}`;
const isKnown = (value) => value !== null && value !== undefined;
const fixed = (value, digits = 0) => (isKnown(value) ? value.toFixed(digits) : "-");
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const joined = (parts, between = ", ") => parts.filter(Boolean).join(between);
const kilometres = (km) => (isKnown(km) ? `${km.toFixed(1)} km` : "");
const windowOf = ({ earliest, latest }) =>
  joined([isKnown(earliest) && `from ${clock(earliest)}`, isKnown(latest) && `by ${clock(latest)}`], " ");
const reasonOf = (stop) => joined([stop.reason, stop.short_of && `short of ${stop.short_of}`]);

function element(tag, content = [], properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const part of [content].flat()) node.append(part);
  return node;
}

function tinted(node, tint) {
  node.style.setProperty("--tint", tint);
  return node;
}

const fillList = (id, lines) => $(id).replaceChildren(...lines.map((line) => element("li", line)));

// A stop in words, a line each, under its name.
function factsOf(stop) {
  const { route, number, late } = stop;
  return [
    stop.address,
    stop.phone && `Phone ${stop.phone}`,
    joined([stop.request_id && `Request ${stop.request_id}`, stop.name !== stop.customer_id && `customer ${stop.customer_id}`]),
    route && joined([`${route.courier_id}, stop ${number}, ${clock(stop.start)}`, isKnown(stop.km) && `after ${kilometres(stop.km)}`]),
    stop.reason && `Unserved: ${reasonOf(stop)}`,
    windowOf(stop) && `Window: ${windowOf(stop)}`,
    stop.load && `Load: ${stop.load}`,
    (late > 0 || stop.late_cause) && joined([`${late} minutes late`, stop.late_cause], ": "),
    ...(route?.notes ?? []).map(([heading, texts]) => texts[number - 1] && `${heading}: ${texts[number - 1]}`),
  ].filter(Boolean);
}

const describe = (stop) => (stop.hover ??= [stop.name, ...factsOf(stop)].map(plain).join("<br>"));
const reloadInWords = (reload) =>
  `reload for trip ${reload.trip}, ${reload.arrival.slice(11, 16)} to ${reload.departure.slice(11, 16)}`;
const describeReload = (route, reload) =>
  joined([`${route.courier_id}, ${reloadInWords(reload)}`, reload.load && `Load: ${reload.load}`].map(plain), "<br>");
