// Making an edit, and those that are a button each.
const EDITS = ["move", "release", "absence"];
const isWorking = () => document.body.classList.contains("working");

// Whatever the answer, the page is then brought up to date. Gives the answer, unless it is a refusal.
async function edit(doing, send) {
  if (isWorking()) return null;
  document.body.classList.add("working");
  tell([paragraph(`${doing} …`)]);
  let [answer, words] = [null, []];
  try {
    answer = await send();
    words = inWords({ ...answer, table: [] });
  } catch (error) {
    words = [paragraph(joined([error.message, error.status === STALE && "The page has been refreshed."], " "), "refused")];
  }
  if (answer) announce("edited");
  await refresh();
  document.body.classList.remove("working");
  tell(words, answer?.warnings.length === 0 && answer.lines.length < 6);
  return answer;
}

const undoName = ({ kind, file }) => (["requests", "couriers", "rota"].includes(kind) ? `loading ${fileName(file)}`
  : kind === "correction" ? "placing an address" : file);

async function undo() {
  if (!state?.undo || isWorking()) return;
  const [load, form] = [state.undo, { ...seen(), load_id: state.undo.load_id }];
  const isOwn = EDITS.includes(load.kind) && load.file.endsWith(state.day.date);
  const text = EDITS.includes(load.kind) ? "It was made on another day than the one shown." : "All that it added, changed or cancelled is taken back.";
  if (isOwn || await agrees(`Undo ${undoName(load)}?`, [paragraph(text)], "Undo it")) edit("Taking it back", () => post("undo", form));
}

const presentCouriers = () => (state.day.run_id ? state.day.routes : state.fleet).map((courier) => courier.courier_id)
  .filter((name) => !state.absences.some((absence) => absence.courier_id === name));

async function markAbsent() {
  const [form, names] = [seen(), presentCouriers()];
  const choice = element("select", names.map((name) => new Option(name)), { id: "absentee" });
  choice.selectedIndex = Math.max(0, names.indexOf(view.couriers[$("courier").selectedIndex - 1]));
  const effect = !state.day.run_id ? "The day will be routed without them."
    : joined(["Their stops are shared out among the others.", form.now && `What has begun by ${form.now} stays as it is.`], " ");
  if (await agrees(`Who is off on ${form.day}?`, [element("label", ["Courier ", choice]), paragraph(effect)], "Mark absent")) {
    edit("Sharing out the round", () => post("absent", { ...form, courier_id: names[choice.selectedIndex] }));
  }
}

async function routeAfresh() {
  const form = { ...seen(), now: null, keep: false };
  const text = "The published routes are replaced, and any stop may get another courier or time, even one that is done. "
    + "Undo does not bring them back. Moves and absences still hold.";
  if (!state.day.run_id || await agrees(`Route ${form.day} afresh?`, [paragraph(text)], "Route afresh")) {
    edit("Routing the day", () => post("route", form));
  }
}

const fitIn = () => edit("Fitting the changes in", () => post("route", { ...seen(), keep: true }));

function printSheets() {
  const sheets = open(`/sheets?${new URLSearchParams({ day: state.day.date, token: TOKEN })}`);
  sheets?.addEventListener("load", () => sheets.print());
}

function setNow(time) {
  $("now").value = time;
  $("now-clear").hidden = !time;
  announce("chosen", view.chosen);
}

function fillEdits() {
  const { day, undo: last, absences } = state;
  $("tools").hidden = false;
  $("undo").disabled = !last;
  $("undo").textContent = $("undo").title = last ? `Undo ${undoName(last)}` : "Undo";
  $("absent").disabled = !presentCouriers().length;
  $("fit").hidden = !day.is_outdated;
  $("fit").classList.toggle("main", Boolean(day.is_outdated));
  $("route").textContent = day.run_id ? "Route afresh" : "Route the day";
  $("route").disabled = !day.run_id && !day.left_out.length;
  $("route").classList.toggle("main", !day.run_id && day.left_out.length > 0);
  $("print").disabled = $("under-way").hidden = !day.run_id;
  $("now-set").hidden = !state.is_today;
  $("absences").replaceChildren(...absences.map(({ courier_id, load_id }) => element("span", [
    `${courier_id} is off. `,
    Object.assign(button("Back at work", () => edit("Taking it back", () => post("undo", { ...seen(), load_id }))),
      { ariaLabel: `${courier_id} is back at work` }),
  ])));
}

$("undo").onclick = undo;
$("absent").onclick = markAbsent;
$("route").onclick = routeAfresh;
$("fit").onclick = fitIn;
$("print").onclick = printSheets;
$("now").onchange = () => setNow($("now").value);
$("now-set").onclick = async () => setNow((await ask("revision")).clock);
$("now-clear").onclick = () => setNow("");
addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z" && !event.repeat;
  if (isUndo && !event.target.closest("input, dialog")) undo();
});
