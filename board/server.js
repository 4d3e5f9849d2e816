// Talking to the server, and telling the user what it said.
const TOKEN = new URLSearchParams(location.search).get("token");
const STALE = 409;
const OFFLINE = "The board does not answer. If it was stopped, run rvrp board and open its new address.";
let state = null; // the server's last word on the day shown
let noticeTimer = 0;

async function ask(path, query = {}, body = undefined) {
  const options = { method: body ? "POST" : "GET", body, headers: { Authorization: `Bearer ${TOKEN}` }, referrerPolicy: "origin" };
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => isKnown(value)));
  let [response, answer] = [];
  try {
    response = await fetch(`/api/${path}?${given}`, options); // with no referrer at all, some browsers hide the origin
    answer = await response.json();
  } catch {
    throw new Error(OFFLINE);
  }
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

// What an edit is made on. It is taken when the user is shown the matter, not when they agree.
const seen = () => ({ revision: state.revision, day: state.day.date, now: $("now").value || null });
const post = (path, form) => ask(path, {}, JSON.stringify(form));
const paragraph = (content, className = "") => element("p", content, { className });
const button = (label, onclick, className = "edit") => element("button", label, { type: "button", onclick, className });
const fileName = (path) => path.split(/[\\/]/).at(-1);

function inWords({ lines = [], table = [], warnings = [] }) {
  const line = (tag, cells, className = "") => element("tr", cells.map((cell) => element(tag, cell)), { className });
  const rows = table.map((row) => line("td", Object.values(row), /[1-9]/.test(row.Change ?? "") ? "changed" : ""));
  return [
    ...lines.map((text) => paragraph(text)),
    ...(rows.length ? [element("table", [line("th", Object.keys(table[0])), ...rows])] : []),
    ...warnings.map((text) => paragraph(`Warning: ${text}`, "warning")),
  ];
}

function tell(parts, isBrief = false) {
  clearTimeout(noticeTimer);
  $("notice-text").replaceChildren(...parts);
  $("notice").hidden = !parts.length;
  $("spoken").textContent = parts.map((part) => part.textContent).join(" ");
  if (isBrief) noticeTimer = setTimeout(() => tell([]), 10000);
}

const complain = (message) => tell([paragraph(message, "refused")]);

// Gives whether the user agrees.
function agrees(title, parts, yes) {
  $("question-title").textContent = title;
  $("question-text").replaceChildren(...parts);
  $("yes").textContent = yes;
  $("question").returnValue = "";
  $("question").showModal();
  return new Promise((resolve) => { $("question").onclose = () => resolve($("question").returnValue === "yes"); });
}

$("other-page").search = new URLSearchParams({ token: TOKEN });
$("yes").onclick = () => $("question").close("yes");
$("no").onclick = () => $("question").close();
$("notice-close").onclick = () => tell([]);
