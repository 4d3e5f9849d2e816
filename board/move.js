// On a stop's card: why it is where it is, and a move with its price.
let wish = null; // { request_id, to, after, first }, from the two lists or from a drag
let priced = null; // the same with what was seen, once its price is on the page
const turns = { why: 0, price: 0 };
const routeOf = (name) => view.routes.find((route) => route.courier_id === name);
const isHeld = (stop) => state.moves.some((move) => move.request_id === stop.request_id);

// Of answers that overtake each other, only that to the last question is shown.
async function answerIn(id, form, show) {
  const turn = ++turns[id];
  const slow = setTimeout(() => turn === turns[id] && $(id).replaceChildren(paragraph("Working it out …", "note")), 250);
  try {
    const answer = await post(id === "why" ? "why" : "preview", form);
    if (turn === turns[id]) show(answer);
  } catch (error) {
    if (turn !== turns[id]) return;
    $(id).replaceChildren(paragraph(error.message, "refused"));
    if (error.status === STALE && !isWorking()) catchUp();
  } finally {
    clearTimeout(slow);
  }
}

function fillMove(stop) {
  const route = routeOf(wish?.to);
  $("to").replaceChildren(new Option("Choose …"), ...view.routes.map((own) => new Option(own.courier_id)));
  $("to").selectedIndex = view.routes.indexOf(route) + 1;
  const others = (route?.calls ?? []).filter((other) => other !== stop);
  const options = others.map((other) => new Option(`After ${other.number}, ${other.name}`, other.request_id));
  $("position").replaceChildren(new Option("The cheapest"), new Option("First"), ...options);
  const after = others.findIndex((other) => other.request_id === wish?.after);
  $("position").selectedIndex = wish?.first ? 1 : after < 0 ? 0 : after + 2;
  $("position").disabled = !route;
}

// Prices what the two lists show.
function price() {
  const [to, position] = [view.routes[$("to").selectedIndex - 1]?.courier_id, $("position").selectedIndex];
  wish = to === undefined || !view.chosen ? null
    : { request_id: view.chosen.request_id, to, first: position === 1, after: position > 1 ? $("position").value : null };
  priced = null;
  turns.price++;
  $("price").replaceChildren();
  $("verdict").hidden = !wish;
  $("confirm").ariaDisabled = "true";
  if (!wish) return;
  const form = { ...seen(), ...wish };
  answerIn("price", form, (answer) => {
    priced = form;
    $("price").replaceChildren(...inWords(answer));
    $("confirm").ariaDisabled = "false";
    revealRow(view.chosen.row);
    $("card").scrollTop = $("card").scrollHeight;
    $("card").scrollIntoView({ block: "nearest" });
  });
}

function propose(stop, target) {
  wish = { request_id: stop.request_id, ...target };
  openCard(stop);
  $("confirm").focus({ preventScroll: true });
}

when("chosen", (stop) => {
  const isRouted = Boolean(stop && state.day.run_id);
  if (wish?.request_id !== stop?.request_id || !isRouted) wish = null;
  turns.why++;
  $("why").replaceChildren();
  $("move").hidden = !isRouted;
  $("held").hidden = !isRouted || !isHeld(stop);
  fillMove(stop);
  price();
  if (isRouted) answerIn("why", { ...seen(), request_id: stop.request_id }, ({ lines }) => fillList("why", lines));
});
when("edited", () => { wish = null; });

$("to").onchange = () => {
  wish = { to: view.routes[$("to").selectedIndex - 1]?.courier_id };
  fillMove(view.chosen);
  price();
};
$("position").onchange = price;
$("cancel").onclick = closeCard;
$("move").onsubmit = async (event) => {
  event.preventDefault();
  const form = priced;
  if (!form || !await edit("Moving it", () => post("move", form))) return;
  if (view.chosen) revealRow(view.chosen.row);
  closeCard();
};
$("release").onclick = async () => {
  await edit("Releasing it", () => post("release", { ...seen(), request_id: view.chosen.request_id }));
  $("card").focus();
};
