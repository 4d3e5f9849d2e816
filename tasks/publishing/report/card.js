// The chosen stop: marked in its list and on the map, and described on a card.
function choose(stop) {
  view.chosen?.row.removeAttribute("aria-current");
  view.chosen = stop;
  $("card").hidden = !stop;
  if (stop) {
    stop.row.ariaCurrent = "true";
    $("card-name").textContent = stop.name;
    fillList("card-facts", factsOf(stop));
    makeTabStop(stop.row);
  }
  drawMarks();
  announce("chosen", stop);
}

function openCard(stop) {
  choose(stop);
  bringIntoSight(stop);
  $("card").focus();
  revealRow(stop.row);
}

// Within the lists alone: the page stays where it is.
function revealRow(row) {
  const shift = (frame, node, from, to) => {
    const [outer, inner] = [frame.getBoundingClientRect(), node.getBoundingClientRect()];
    return Math.min(inner[from] - outer[from], 0) || Math.max(inner[to] - outer[to], 0);
  };
  $("lanes").scrollLeft += shift($("lanes"), row.closest(".lane"), "left", "right");
  if (!row.hidden) row.parentNode.scrollTop += shift(row.parentNode, row, "top", "bottom");
}

function closeCard() {
  const row = view.chosen?.row;
  choose(null);
  row?.focus({ preventScroll: true });
}

$("lanes").addEventListener("click", (event) => {
  const row = event.target.closest(".stop");
  if (row) openCard(row.stop);
});
when("map clicked", ({ stop }) => stop && !view.isPicking && openCard(stop));
$("card-close").onclick = closeCard;
addEventListener("keydown", (event) => event.key === "Escape" && !event.target.closest("dialog") && closeCard());
