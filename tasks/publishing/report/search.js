// Search, in any order of words, and whatever the case and the accents.
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss");

function search() {
  const words = folded($("search").value).split(/[\s,]+/).filter(Boolean);
  const fits = (text) => words.every((word) => text.includes(word));
  const textOf = (stop) => (stop.text ??= folded(joined([stop.name, stop.address, stop.phone, stop.customer_id, stop.request_id], " ")));
  view.found = words.length ? view.stops.filter((stop) => fits(textOf(stop))) : [];
  const found = new Set(view.found);
  for (const stop of view.stops) stop.row.hidden = words.length > 0 && !found.has(stop);
  for (const lane of $("lanes").children) lane.classList.toggle("without", words.length > 0 && !rowsIn(lane).length);
  for (const call of $("lanes").querySelectorAll(".call")) call.hidden = words.length > 0;
  let others = 0;
  for (const row of document.querySelectorAll(".searched tr:not(:first-child)")) {
    row.hidden = !fits(folded([...row.cells].map((cell) => cell.textContent).join(" ")));
    others += !row.hidden && Boolean(row.closest("#rejected"));
  }
  $("found").textContent = !words.length ? ""
    : joined([`Found ${found.size} of ${counted(view.stops.length, "stop")}`, others && `and ${counted(others, "rejected row")} below`]);
  makeTabStop(view.chosen?.row.hidden === false ? view.chosen.row : rowsIn($("lanes"))[0]);
  drawMarks();
}

$("search").oninput = () => {
  search();
  if (view.found.length) revealRow(view.found[0].row);
};
$("search").onkeydown = (event) => {
  if (event.key !== "Enter" || !view.found.length) return;
  event.preventDefault();
  openCard(view.found[(view.found.indexOf(view.chosen) + 1) % view.found.length]);
};
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.closest("input, select, dialog")) return;
  event.preventDefault();
  $("search").select();
});
