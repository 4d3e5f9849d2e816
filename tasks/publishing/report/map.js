// The map: streets, routes and stops. It is Web Mercator on the unit square, so that tiles fit.
const STREETS = [{ color: "#c3c9cd", width: 2.6 }, { color: "#d2d7da", width: 1.3 }, { color: "#e4e8ea", width: 0.7 }];
const east = (lon) => (lon === null ? null : lon / 360 + 0.5);
const north = (lat) => (lat === null ? null : Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI) + 0.5);
const placed = (points) => ({ x: points.map((point) => east(point.lon)), y: points.map((point) => north(point.lat)) });
const polyline = (points, line) => ({ ...placed(points), mode: "lines", hoverinfo: "skip", line });
const markers = (points, text, marker) => ({ ...placed(points), text, marker, mode: "markers", hoverinfo: "text" });
const hasStreets = (route) => Object.keys(route.legs ?? {}).length > 0;
const hasOtherEnd = (route) => route.returns && route.calls.length > 0
  && (route.end_lat !== route.depot_lat || route.end_lon !== route.depot_lon);
const depotOf = (route) => ({ lat: route.depot_lat, lon: route.depot_lon, text: "Depot" });
const endOf = (route) => ({ lat: route.end_lat, lon: route.end_lon, text: "End" });
const backgrounds = new WeakMap();
let wholeMap = null;

// From the depot, by way of it between two trips, to the route's end if it has one.
function pathOf(route) {
  const depot = depotOf(route);
  const path = [depot];
  route.calls.forEach((stop, i) => {
    const reload = route.reloads?.find((r) => r.stops_before === i);
    if (reload) path.push({ ...depot, text: describeReload(route, reload) });
    else if (i && stop.trip !== route.calls[i - 1].trip) path.push(depot);
    path.push({ lat: stop.lat, lon: stop.lon, text: describe(stop), isLate: stop.late > 0.5 });
  });
  if (hasOtherEnd(route)) return [...path, endOf(route)];
  return route.returns ? [...path, depot] : path;
}

// A line comes as its longitudes and then its latitudes, in steps of 0.00001 degrees.
function unpacked(steps) {
  const half = steps.length / 2;
  let [lon, lat] = [0, 0];
  return steps.slice(0, half).map((step, i) => ({ lon: (lon += step) / 1e5, lat: (lat += steps[half + i]) / 1e5 }));
}

function backgroundOf(streets) {
  if (streets && !backgrounds.has(streets)) {
    const gap = { lon: null, lat: null };
    const ranks = streets.ranks.map((lines, rank) => polyline(lines.flatMap((steps) => [...unpacked(steps), gap]), STREETS[rank]));
    backgrounds.set(streets, ranks.reverse());
  }
  return backgrounds.get(streets) ?? [];
}

function tracesOf(route, isCrowded) {
  const [path, tint] = [pathOf(route), colour(route.courier_id)];
  const marker = { size: isCrowded ? 3 : 6, color: path.map((point) => (point.isLate ? LATE : tint)), line: { width: 0 } };
  const stops = markers(path, path.map((point) => point.text), marker);
  if (!hasStreets(route)) return [{ ...stops, mode: "lines+markers", line: { color: tint, width: isCrowded ? 0.8 : 1.4 } }];
  const streets = path.flatMap((point, leg) => [point, ...unpacked(route.legs[leg] ?? [])]);
  return [polyline(streets, { color: tint, width: isCrowded ? 1.2 : 2 }), stops];
}

// A view of the map is its middle and the units to a pixel. Null if nothing has coordinates.
function viewAround(traces) {
  const [xs, ys] = ["x", "y"].map((name) => traces.flatMap((trace) => trace[name]).filter(isKnown).sort((a, b) => a - b));
  if (!xs.length) return null;
  const scale = (values, pixels) => Math.max(values.at(-1) - values[0], 2e-5) / Math.max(pixels - 50, 50);
  return {
    x: (xs[0] + xs.at(-1)) / 2,
    y: (ys[0] + ys.at(-1)) / 2,
    scale: Math.max(scale(xs, $("map").clientWidth), scale(ys, $("map").clientHeight)),
  };
}

function mapView() {
  const { width, xaxis: { range: [left, right] }, yaxis: { range: [bottom, top] } } = $("map").layout;
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale: (right - left) / width };
}

// Whether the user has left the map as it was fitted, so that it may follow new stops.
const isWhole = ({ x, y, scale }) =>
  Math.hypot(x - wholeMap.x, y - wholeMap.y) < scale && Math.abs(scale / wholeMap.scale - 1) < 0.01;

function rangesOf({ x, y, scale }) {
  const around = (middle, pixels) => [middle - (scale * pixels) / 2, middle + (scale * pixels) / 2];
  return [around(x, $("map").clientWidth), around(y, $("map").clientHeight)];
}

function lookAt(change) {
  const [across, up] = rangesOf({ ...mapView(), ...change });
  return Plotly.relayout("map", { "xaxis.range": across, "yaxis.range": up });
}

function noteOnMap(routes, leftOut) {
  const credit = view.streets?.credit ?? (view.tiles || routes.some(hasStreets) ? "© OpenStreetMap contributors" : "");
  return joined([
    "Square: depot.",
    routes.some(hasOtherEnd) && "Diamond: a route's end.",
    routes.some((route) => route.calls.some((stop) => stop.late > 0.5)) && "Red dot: late.",
    leftOut.some((stop) => stop.reason) && "Red cross: unserved.",
    routes.length && "Zoom in for more numbers.",
    credit && `Streets ${credit}.`,
    view.streets?.ranks.length < STREETS.length && "The smallest are not drawn, as there are too many.",
    location.protocol === "file:" && view.tiles?.includes("openstreetmap.org")
      && "Their server blocks pages opened as a file: open this one through a web server.",
  ], " ");
}

async function drawMap(routes, leftOut, keepsView) {
  const isCrowded = routes.reduce((sum, route) => sum + route.calls.length, leftOut.length) > 1500;
  const [unserved, waiting] = [leftOut.filter((stop) => stop.reason), leftOut.filter((stop) => !stop.reason)];
  const traces = [
    ...routes.flatMap((route) => tracesOf(route, isCrowded)),
    markers(waiting, waiting.map(describe), { size: isCrowded ? 3 : 7, color: GREY }),
    markers((routes.length ? routes : view.depots ?? []).map(depotOf), "Depot", { symbol: "square", size: 12, color: "#000" }),
    markers(routes.filter(hasOtherEnd).map(endOf), "End", { symbol: "diamond", size: 12, color: "#000" }),
    markers(unserved, unserved.map(describe), { symbol: "x", size: 11, color: LATE }),
  ];
  $("map-part").hidden = !traces.some((trace) => trace.x.some(isKnown));
  if ($("map-part").hidden) return;
  $("map-note").textContent = noteOnMap(routes, leftOut);
  const isNew = !$("map").layout;
  const isKept = keepsView && !isNew && !isWhole(mapView());
  wholeMap = viewAround(traces);
  const [across, up] = rangesOf(isKept ? mapView() : wholeMap);
  await Plotly.react("map", [...backgroundOf(view.streets), ...traces], {
    ...FRAME, width: $("map").clientWidth, height: $("map").clientHeight, margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: "pan",
    xaxis: { range: across, visible: false }, yaxis: { range: up, visible: false, scaleanchor: "x" }, hoverlabel: { align: "left" },
  }, { displayModeBar: false, scrollZoom: true, doubleClick: false, showTips: false });
  if (isNew) {
    $("map").on("plotly_relayouting", () => $("marks").replaceChildren());
    $("map").on("plotly_relayout", (change) => "images" in change || announce("map moved"));
  }
  announce("map moved");
}

function drawTiles() {
  if (!view.tiles) return;
  const [[left, right], [bottom, top]] = rangesOf(mapView());
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2($("map").clientWidth / 256 / (right - left)))));
  const count = 2 ** zoom;
  const images = [];
  for (let x = Math.max(0, Math.floor(left * count)); x < Math.min(1, right) * count; x++) {
    for (let y = Math.max(0, Math.floor((1 - top) * count)); y < Math.min(1, 1 - bottom) * count; y++) {
      const source = view.tiles.replace("{z}", zoom).replace("{x}", x).replace("{y}", y);
      images.push({ source, xref: "x", yref: "y", x: x / count, y: 1 - y / count, sizex: 1 / count, sizey: 1 / count,
        sizing: "stretch", layer: "below", opacity: 0.6 });
    }
  }
  Plotly.relayout("map", { images });
}

when("map moved", drawTiles);
$("zoom-in").onclick = () => lookAt({ scale: mapView().scale / 2 });
$("zoom-out").onclick = () => lookAt({ scale: mapView().scale * 2 });
$("zoom-fit").onclick = () => lookAt(wholeMap);
