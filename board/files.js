// Files of orders: loading one, its rejected rows, and loading it again.
async function addOrders(file) {
  if (!file || !state || isWorking() || $("question").open) return;
  if (file.size > $("file").dataset.most) return complain($("file").dataset.tooLarge);
  const [form, whole] = [seen(), element("input", [], { type: "checkbox", id: "whole" })];
  const parts = [
    paragraph(`If it has no dates, its orders are for ${form.day}.`),
    element("label", [whole, " It is the whole list: cancel the orders of its days that it does not have."]),
  ];
  if (!await agrees(`Load ${file.name}?`, parts, "Load it")) return;
  const answer = await edit("Loading it", async () => {
    const content = await file.arrayBuffer().catch(() => { throw new Error(`Could not read ${file.name}. Choose a single file.`); });
    return ask("upload", { ...form, name: file.name, replace: whole.checked }, content);
  });
  if (!answer) return;
  const others = answer.dates.filter((date) => date !== form.day).slice(0, 5);
  tell([...inWords(answer), ...others.map((date) => button(`Show ${date}`, () => refresh(date)))]);
}

async function loadAgain({ load_id, file }) {
  const form = { ...seen(), load_id };
  const text = "Its rejected orders get their new places. Its other rows are read again too, and replace any later changes to them.";
  if (await agrees(`Load ${fileName(file)} again?`, [paragraph(text)], "Load it again")) edit("Loading it", () => post("load-again", form));
}

const offerToLoad = (load) => button(`Load the rejected orders of ${fileName(load.file)}`, () => loadAgain(load));

function fillRejected() {
  const rows = state.rejected;
  const cells = (row) => joined(Object.entries(JSON.parse(row.row_as_read)).map(([name, cell]) => cell && `${name}: ${cell}`), "; ");
  fillTable("rejected", rows, [["File", (row) => fileName(row.file)], ["Line", (row) => row.line], ["Reason", (row) => row.reason], ["Row", cells]]);
  $("rejected-part").hidden = !rows.length;
  $("rejected-note").textContent = joined([
    "Of this day's files, the last file of orders, and the fleet's.",
    rows[0]?.total > rows.length && `These are ${rows.length} of ${rows[0].total}. For all: rvrp sql 'from rejected_rows'`,
  ], " ");
}

$("add").onclick = () => $("file").click();
$("file").onchange = () => {
  addOrders($("file").files[0]);
  $("file").value = "";
};
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  const { files } = event.dataTransfer;
  if (!files.length) return;
  event.preventDefault();
  if (files.length > 1) complain("Drop one file at a time. Nothing was loaded.");
  else addOrders(files[0]);
});
