// Putting a day, or the master plan, on the page.
const isShown = (route) => $("courier").selectedIndex < 1 || route.courier_id === view.couriers[$("courier").selectedIndex - 1];
const leftOutOf = (stops) => stops.filter((stop) => !stop.route);

function named(stop) {
  const [customer_id, name, address, phone] = view.customers[stop.who];
  return Object.assign(stop, { customer_id, name: name || customer_id, address, phone });
}

// Stops come as columns, which are smaller. A route's `calls` are the same, one by one.
function withCalls(route) {
  const own = { ...route };
  const columns = Object.entries(route.visits);
  own.calls = route.visits.who.map((_, i) => {
    const stop = { route: own, number: i + 1 };
    for (const [name, values] of columns) stop[name] = values[i];
    return named(stop);
  });
  return own;
}

function listCouriers(names) {
  const chosen = view.couriers[$("courier").selectedIndex - 1];
  view.couriers = [...new Set(names)].sort();
  $("courier").replaceChildren(new Option("All"), ...view.couriers.map((name) => new Option(name)));
  $("courier").selectedIndex = view.couriers.indexOf(chosen) + 1;
}

function drawCharts(keepsView) {
  const routes = view.routes.filter(isShown);
  fillRoutes(view.day, routes);
  fillGoods(view.day ? routes : []);
  drawTimeline(routes);
  return drawMap(routes, leftOutOf(view.stops), keepsView);
}

// With `keepsView` it is a newer state of the same day, and all stays where the user left it.
function showDay(day, routes, keepsView = false) {
  const [chosen, focused] = [view.chosen, document.activeElement.stop];
  Object.assign(view, { day, routes: routes.map(withCalls), chosen: null, found: [] });
  const leftOut = (day?.left_out ?? []).map((stop) => named({ ...stop }));
  view.stops = [...leftOut, ...view.routes.flatMap((route) => route.calls)];
  const again = (stop) => (keepsView && stop && view.stops.find((other) => other.request_id === stop.request_id)) || null;
  $("work").hidden = false;
  fillFigures(day);
  fillUnserved(leftOut.filter((stop) => stop.reason));
  const drawn = drawCharts(keepsView);
  drawLanes(leftOut, keepsView);
  search();
  choose(again(chosen));
  again(focused)?.row.focus({ preventScroll: true });
  return drawn;
}

$("courier").onchange = () => {
  const lane = [...$("lanes").children].find(({ route }) => route && isShown(route));
  if (lane) scrollToLane(lane);
  drawCharts(false);
};

// A phone changes its height as it scrolls, which needs no new drawing.
let [drawnWidth, resizing] = [innerWidth, 0];
addEventListener("resize", () => {
  if (innerWidth === drawnWidth && $("map").clientHeight === $("map").layout?.height) return;
  clearTimeout(resizing);
  resizing = setTimeout(() => {
    drawCharts(innerWidth === drawnWidth);
    drawnWidth = innerWidth;
    $("chips").hidden = $("lanes").scrollWidth <= $("lanes").clientWidth;
  }, 150);
});
