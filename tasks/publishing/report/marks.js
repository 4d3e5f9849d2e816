// What lies over the map, and changes without Plotly: numbers, finds and the chosen stop.
const hasMap = () => !$("map-part").hidden && Boolean($("map").layout);
const isOnMap = (stop) => isKnown(stop.lat) && (!stop.route || isShown(stop.route));

// Those of the places that are in sight, each with its pixels from the map's corner.
function inSight(places) {
  const [{ x, y, scale }, { width, height }] = [mapView(), $("map").layout];
  return places
    .map((place) => ({ place, left: width / 2 + (east(place.lon) - x) / scale, top: height / 2 - (north(place.lat) - y) / scale }))
    .filter(({ left, top }) => left >= 0 && left <= width && top >= 0 && top <= height);
}

// As many as leave the routes to be seen.
function spreadOut(spots) {
  const room = spots.length > 1500 ? 60 : spots.length > 150 ? 36 : 19;
  const kept = [];
  for (const spot of spots) {
    if (kept.every(({ left, top }) => Math.abs(left - spot.left) > room || Math.abs(top - spot.top) > 0.85 * room)) kept.push(spot);
  }
  return kept;
}

function drawMarks() {
  if (!hasMap()) return;
  const mark = (className) => ({ place, left, top }) => {
    const node = element("span", className === "ring" ? "" : place.number ?? "•", { className });
    Object.assign(node.style, { left: `${left}px`, top: `${top}px` });
    return place.route ? tinted(node, place.late > 0.5 ? LATE : colour(place.route.courier_id)) : node;
  };
  $("marks").replaceChildren(
    ...spreadOut(inSight(view.stops.filter((stop) => stop.route && isOnMap(stop)))).map(mark("number")),
    ...inSight(view.found.filter(isOnMap)).slice(0, 200).map(mark("ring")),
    ...inSight([view.pin ?? view.chosen].filter((place) => isKnown(place?.lat))).map(mark("number chosen")),
  );
}

function bringIntoSight(place) {
  if (hasMap() && isKnown(place.lat) && !inSight([place]).length) lookAt({ x: east(place.lon), y: north(place.lat) });
}

// The place under a pointer, and the stop there if there is one.
function underPointer({ clientX, clientY }, stops = view.stops.filter(isOnMap)) {
  const [box, { x, y, scale }] = [$("map").getBoundingClientRect(), mapView()];
  const [across, down] = [clientX - box.left, clientY - box.top];
  const away = ({ left, top }) => Math.hypot(left - across, top - down);
  const [nearest] = inSight(stops).filter((spot) => away(spot) < 15).sort((a, b) => away(a) - away(b));
  return {
    stop: nearest?.place,
    lon: 360 * (x + (across - box.width / 2) * scale - 0.5),
    lat: (Math.atan(Math.sinh(2 * Math.PI * (y - (down - box.height / 2) * scale - 0.5))) * 180) / Math.PI,
  };
}

// Plotly reports clicks only on its points, and covers the page while a button is down.
$("map").addEventListener("pointerdown", (down) => {
  addEventListener("pointerup", (up) => {
    if (!down.button && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 5) announce("map clicked", underPointer(down));
  }, { once: true });
});
when("map moved", drawMarks);
