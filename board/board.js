// The board: it fetches a day, shows it, and keeps it up to date.
const POLL_MILLISECONDS = 3000;
let [wantedDay, fetching, streetsKey] = [new URLSearchParams(location.search).get("day"), 0, null];

function adviceOn({ day, fleet, mended, rejected, addresses }) {
  const link = (text, id) => button(text, () => $(id).scrollIntoView(), "");
  const unplaced = addresses.length && link(`${addresses.length} ${addresses.length > 1 ? "addresses" : "address"} to look at`, "addresses-part");
  return [
    !fleet.length && ["There are no couriers yet. Load them with: rvrp ingest --couriers FILE"],
    !day.run_id && [day.left_out.length ? `${day.date} has ${counted(day.left_out.length, "request")} and no routes yet.`
      : `${day.date} has no orders. Drop a file of orders on this page, or choose another day.`],
    day.is_outdated && ["These routes are outdated: orders or couriers have changed. Fit the changes in to keep the rest as it is."],
    day.as_of && [`What had begun by ${day.as_of.match(/\d\d:\d\d/)[0]} stays as it is.`],
    ...mended.map((load) => ["An address has been placed. ", offerToLoad(load)]),
    (rejected.length || unplaced) && [rejected.length && link(counted(rejected[0].total, "rejected row"), "rejected-part"), " ", unplaced],
  ].filter(Boolean).map((parts) => paragraph(parts.filter(Boolean)));
}

function show(news) {
  const isSameDay = state?.day.date === news.day.date;
  const { day } = (state = news);
  if (!isSameDay) {
    $("day").value = wantedDay = day.date;
    $("now").value = "";
    $("now-clear").hidden = true;
    history.replaceState(null, "", `?${new URLSearchParams({ token: TOKEN, day: day.date })}`);
  }
  $("weekday").textContent = new Date(day.date).toLocaleDateString("en", { weekday: "long", timeZone: "UTC" });
  [$("previous").disabled, $("next").disabled] = [!news.previous, !news.next];
  fillList("trouble-list", news.troubles);
  $("troubles").hidden = !news.troubles.length;
  $("advice").replaceChildren(...adviceOn(news));
  $("advice").hidden = !$("advice").children.length;
  $("rough").hidden = !day.routes?.some((route) => route.has_rough_times);
  $("lanes").classList.toggle("movable", Boolean(day.run_id));
  fillEdits();
  fillRejected();
  fillAddresses();
  Object.assign(view, { customers: news.customers, depots: news.fleet });
  listCouriers([...news.fleet, ...day.routes].map((courier) => courier.courier_id));
  const drawn = showDay(day, day.routes, isSameDay);
  for (const stop of view.stops.filter(isHeld)) stop.row.append(element("span", "moved here", { className: "remark held" }));
  return drawn;
}

function setOffline(error) {
  if (error?.message !== $("offline").textContent) $("offline").textContent = error?.message ?? "";
  $("offline").hidden = !error;
}

async function refresh(day = wantedDay) {
  const turn = ++fetching;
  wantedDay = day;
  $("work").ariaBusy = "true";
  try {
    const news = await ask("day", { day });
    const streets = news.streets_key === streetsKey ? view.streets : await ask("streets", { day: news.day.date });
    if (turn !== fetching) return;
    [view.streets, streetsKey] = [streets, news.streets_key];
    setOffline(null);
    await show(news);
  } catch (error) {
    if (turn === fetching) setOffline(error);
  }
  if (turn === fetching) $("work").ariaBusy = "false";
}

async function catchUp() {
  const before = state?.revision;
  await refresh();
  if (before && before !== state.revision) tell([paragraph("Something was changed elsewhere, and the page has been refreshed.")], true);
}

// The page does not change under a hand. An edit that is then out of date is refused instead.
async function poll() {
  const isInUse = () => isWorking() || drag || priced || $("question").open || document.hidden;
  if (!isInUse()) {
    try {
      const { revision } = await ask("revision");
      if ((revision !== state?.revision || !$("offline").hidden) && !isInUse()) await catchUp();
    } catch (error) {
      setOffline(error);
    }
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

const goTo = (day) => {
  $("day").value = day;
  refresh(day);
};
$("day").onchange = () => $("day").validity.valid && refresh($("day").value);
$("previous").onclick = () => goTo(state.previous);
$("next").onclick = () => goTo(state.next);
refresh().then(() => setTimeout(poll, POLL_MILLISECONDS));
