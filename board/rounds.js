// The Rounds page: the plan in force, and another beside it. Customers are assigned in the last one shown.
const MAP_SIZE = 600;
let wantedPlan = null;
const shown = () => state.plans.filter((plan) => plan.is_shown);
const edited = () => shown().at(-1);
const titleOf = (plan) => `Plan ${plan.plan_id}, ${plan.is_in_force ? "in force" : plan.is_draft ? "a draft" : "once in force"}`;
const customerNamed = (id) => edited().customers.find((customer) => customer.customer_id === id);

function shape(tag, attributes, content = []) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const part of content) node.append(part);
  return node;
}

// Gives a customer's place on the maps, which all have one scale.
function projection(customers) {
  const range = (key) => [Math.min, Math.max].map((pick) => customers.reduce((most, one) => pick(most, one[key]), customers[0]?.[key]));
  const [[south, north], [west, east]] = [range("lat"), range("lon")];
  const squeeze = Math.cos(((south + north) / 2) * (Math.PI / 180));
  const scale = (0.94 * MAP_SIZE) / (Math.max(north - south, (east - west) * squeeze) || 1);
  return ({ lat, lon }) => ({
    cx: MAP_SIZE / 2 + (lon - (west + east) / 2) * squeeze * scale,
    cy: MAP_SIZE / 2 - (lat - (south + north) / 2) * scale,
  });
}

const placed = (plan) => plan.customers.filter((customer) => isKnown(customer.lat));

function panelOf(plan, place, moved) {
  const dots = placed(plan).toSorted((a, b) => moved.has(a.customer_id) - moved.has(b.customer_id)).map((customer) => {
    const { customer_id: id, courier_id: courier } = customer;
    const words = joined([customer.name || id, customer.address, joined([courier, customer.usual_time], " at ")], "\n");
    const look = { r: 3.5 + 4 * customer.probability, fill: colour(courier), class: moved.has(id) ? "changed" : "" };
    const dot = shape("circle", { ...place(customer), ...look, "data-customer": id }, [shape("title", {}, [words])]);
    return Object.assign(dot, { onclick: () => pick(id) });
  });
  const trial = isKnown(plan.trial_minutes) && `Tried on ${plan.trial_start} to ${plan.trial_end}: ${joined([
    `${fixed(plan.trial_minutes)} avoidable minutes a day`,
    isKnown(plan.trial_cost) && `a cost of ${fixed(plan.trial_cost, 2)}`,
    isKnown(plan.trial_same_courier_share) && `${fixed(100 * plan.trial_same_courier_share)}% same courier`,
    plan.trial_unserved && `${plan.trial_unserved} unserved`,
  ])}.`;
  return element("section", [
    element("h2", `${titleOf(plan)}: ${plan.start_date} to ${plan.end_date}`),
    paragraph(trial || "It has not been tried on past days.", "note"),
    ...(dots.length ? [
      shape("svg", { viewBox: `0 0 ${MAP_SIZE} ${MAP_SIZE}`, role: "img", "aria-label": "The rounds on a map" }, dots),
      paragraph("A larger dot is visited more often. One with a black ring changes courier.", "note"),
    ] : []),
  ]);
}

function fillWorkloads() {
  const stops = (plan) => (name) => fixed(plan.customers.reduce((sum, one) => sum + (one.courier_id === name ? one.stops_a_day : 0), 0), 1);
  fillTable("workloads", view.couriers, [
    ["Courier", (name) => tinted(element("span", name, { className: "swatch" }), colour(name))],
    ...shown().map((plan) => [titleOf(plan), stops(plan)]),
  ]);
}

function fillChanges(plan) {
  const names = new Map(plan.customers.map((customer) => [customer.customer_id, customer.name]));
  const time = (text) => text?.slice(0, 5);
  $("changes-title").textContent = `What plan ${plan.plan_id} changes, against ${plan.is_in_force ? "the rounds before it" : "the plan in force"}`;
  fillTable("changes", plan.changes, [
    ["Customer", (row) => button(joined([row.customer_id, names.get(row.customer_id)]), () => pick(row.customer_id), "")],
    ["Change", (row) => joined([row.change, row.is_assigned && "assigned"])],
    ["Courier before", (row) => row.courier_before], ["After", (row) => row.courier_after],
    ["Usual time before", (row) => time(row.usual_time_before)], ["After", (row) => time(row.usual_time_after)],
    ["Share of days", (row) => `${fixed(100 * row.probability)}%`],
  ]);
}

function pick(id) {
  const customer = customerNamed(id);
  $("customer").value = id;
  $("about").textContent = customer ? joined([customer.name, customer.address, `with ${customer.courier_id}`, customer.is_assigned && "by assignment"]) : "";
  $("release").hidden = !customer?.is_assigned;
  for (const dot of document.querySelectorAll("circle")) dot.classList.toggle("picked", dot.dataset.customer === id);
}

function show(news) {
  state = news;
  const [plan, fleet] = [edited(), [...new Set(news.fleet.map((courier) => courier.courier_id))]];
  const others = news.plans.filter((one) => !one.is_in_force);
  $("advice").textContent = plan ? `Plan ${plan.plan_id} has no rounds: its method routes each day alone.` : "There is no plan yet. Make one with: rvrp plan";
  $("advice").hidden = Boolean(plan?.customers.length);
  $("details").hidden = $("changes-part").hidden = !$("advice").hidden;
  $("other").replaceChildren(new Option(others.length ? "No other plan" : "No draft: rvrp plan --draft", ""),
    ...others.map((one) => new Option(titleOf(one), one.plan_id, false, one.is_shown)));
  Object.assign($("undo"), { hidden: !news.undo, textContent: `Undo the ${news.undo?.file}` });
  Object.assign($("adopt"), { hidden: !plan || plan.is_in_force, textContent: `Adopt plan ${plan?.plan_id}` });
  if (!plan) return;
  view.couriers = [...new Set([...fleet, ...shown().flatMap((one) => one.customers.map((customer) => customer.courier_id))])].sort();
  const moved = new Set(plan.changes.filter((row) => row.change === "courier").map((row) => row.customer_id));
  const place = projection(shown().flatMap(placed));
  $("plans").replaceChildren(...shown().map((one) => panelOf(one, place, moved)));
  $("assign-title").textContent = `Reassign a customer in plan ${plan.plan_id}`;
  $("customers").replaceChildren(...plan.customers.map((customer) => new Option(customer.name, customer.customer_id)));
  $("to").replaceChildren(...fleet.map((name) => new Option(name, name, false, name === $("to").value)));
  fillWorkloads();
  fillChanges(plan);
  pick($("customer").value);
}

// Whatever the answer, the page is then brought up to date. Gives the answer, unless it is a refusal.
async function work(doing, send) {
  document.body.classList.add("working");
  tell([paragraph(`${doing} …`)]);
  const refused = (error) => complain(joined([error.message, error.status === STALE && "The page has been refreshed."], " "));
  const answer = await send().catch(refused);
  if (answer) tell(inWords(answer));
  await ask("rounds", { plan_id: wantedPlan }).then(show, refused);
  document.body.classList.remove("working");
  return answer;
}

const load = () => work("Loading", async () => ({}));
const onPlan = () => ({ revision: state.revision, plan_id: edited().plan_id });

$("other").onchange = () => {
  wantedPlan = $("other").value || state.plans[0].plan_id;
  load();
};
$("customer").oninput = () => pick($("customer").value);
$("assign").onsubmit = async (event) => {
  event.preventDefault();
  const form = { ...onPlan(), customer_id: $("customer").value, to: $("to").value };
  const price = await work("Trying it on past days", () => post("assign", { ...form, dry_run: true }));
  if (!price) return;
  tell([]);
  if (await agrees(`Give ${form.customer_id} to ${form.to}?`, inWords(price), "Assign")) work("Assigning", () => post("assign", form));
};
$("release").onclick = () => work("Releasing", () => post("assign", { ...onPlan(), customer_id: $("customer").value, release: true }));
$("adopt").onclick = async () => {
  const [form, moved] = [onPlan(), edited().changes.filter((row) => row.change === "courier")];
  const words = paragraph(`Another courier will come to ${counted(moved.length, "customer")}. Days that are routed already stay as they are.`);
  if (await agrees(`Put plan ${form.plan_id} in force?`, [words], "Adopt")) work("Adopting", () => post("adopt", form));
};
$("undo").onclick = () => work("Undoing", () => post("undo", { revision: state.revision, load_id: state.undo.load_id }));
load();
