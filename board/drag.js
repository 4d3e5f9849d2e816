// Dragging a stop with a mouse or a pen. A finger scrolls instead, and moves a stop on its card.
const EDGE = 36;
let drag = null;

// Where the stop would go if it were dropped here, and the element that shows so.
function targetAt(pointer) {
  const under = document.elementFromPoint(pointer.clientX, pointer.clientY);
  const cheapest = (route, node) => route && { node, mark: "onto", to: route.courier_id, words: "the cheapest place" };
  if (under?.closest("#map")) {
    return cheapest(underPointer(pointer, view.stops.filter((stop) => stop !== drag.stop && isOnMap(stop))).stop?.route);
  }
  const [row, holder] = [under?.closest(".stop"), under?.closest(".lane, #chips button")];
  if (!row?.stop.route) return cheapest(holder?.route, holder);
  const { route, number } = row.stop;
  const box = row.getBoundingClientRect();
  const isAfter = pointer.clientY > box.top + box.height / 2;
  const previous = route.calls[number - (isAfter ? 1 : 2)];
  if (previous === drag.stop || route.calls[number - (isAfter ? 0 : 1)] === drag.stop) return null;
  return { node: row, mark: isAfter ? "after" : "before", to: route.courier_id, after: previous?.request_id, first: !previous,
    words: previous ? `after ${previous.number}, ${previous.name}` : "first" };
}

function aim() {
  drag.target?.node?.classList.remove(drag.target.mark);
  const target = (drag.target = targetAt(drag.pointer));
  target?.node?.classList.add(target.mark);
  $("ghost").textContent = joined([drag.stop.name, target && `to ${target.to}, ${target.words}`], "\n");
  Object.assign($("ghost").style, { left: `${drag.pointer.clientX}px`, top: `${drag.pointer.clientY}px` });
}

// A list scrolls while the pointer rests near its edge.
function scrollAtEdges() {
  if (!drag) return;
  const { clientX: x, clientY: y } = drag.pointer;
  const speed = (at, low, high) => (Math.max(0, at - high + EDGE) - Math.max(0, low + EDGE - at)) / 2;
  const under = document.elementFromPoint(x, y);
  const [lanes, rows] = ["#lanes", ".rows"].map((selector) => under?.closest(selector));
  if (performance.now() - drag.movedAt > 250) {
    if (lanes) lanes.scrollLeft += speed(x, lanes.getBoundingClientRect().left, lanes.getBoundingClientRect().right);
    if (rows) rows.scrollTop += speed(y, rows.getBoundingClientRect().top, rows.getBoundingClientRect().bottom);
    aim();
  }
  requestAnimationFrame(scrollAtEdges);
}

function watch(down, stop) {
  const listening = new AbortController();
  const on = (name, act) => addEventListener(name, act, { signal: listening.signal, capture: true });
  const end = (isDropped) => {
    const target = drag?.target;
    listening.abort();
    target?.node?.classList.remove(target.mark);
    drag = null;
    $("ghost").hidden = true;
    document.body.classList.remove("dragging");
    if (target && isDropped) propose(stop, { to: target.to, after: target.after, first: target.first });
  };
  on("pointermove", (pointer) => {
    if (!drag && Math.hypot(pointer.clientX - down.clientX, pointer.clientY - down.clientY) < 6) return;
    if (!drag) requestAnimationFrame(scrollAtEdges);
    drag = { stop, ...drag, pointer, movedAt: performance.now() };
    $("ghost").hidden = false;
    document.body.classList.add("dragging");
    aim();
  });
  on("pointerup", () => end(true));
  on("pointercancel", () => end(false));
  on("keydown", (event) => event.key === "Escape" && end(false));
}

const canDrag = (down) => down.button === 0 && down.pointerType !== "touch" && state?.day.run_id && !isWorking();

$("lanes").addEventListener("pointerdown", (down) => {
  const row = down.target.closest(".stop");
  if (row && canDrag(down)) watch(down, row.stop);
});

// On the map only the chosen stop can be taken, so that a crowded map can still be panned.
$("map-frame").addEventListener("pointerdown", (down) => {
  if (!canDrag(down) || !view.chosen || !down.target.closest("#map") || !underPointer(down, [view.chosen]).stop) return;
  down.preventDefault(); // so no mousedown follows, at which Plotly would pan
  watch(down, view.chosen);
}, true);
