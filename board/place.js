// Placing an address on the map.
function setPin(place) {
  const isPlaced = isKnown(place?.lat);
  [$("lat").value, $("lon").value] = isPlaced ? [place.lat.toFixed(6), place.lon.toFixed(6)] : ["", ""];
  showPin();
}

function showPin() {
  const [lat, lon] = [$("lat").valueAsNumber, $("lon").valueAsNumber];
  view.pin = Math.abs(lat) < 90 && Math.abs(lon) <= 180 ? { lat, lon } : null;
  drawMarks();
}

function describeAddress() {
  const known = state.addresses.find(({ address }) => address === $("address").value);
  const pinAt = (place) => {
    setPin(place);
    bringIntoSight(place);
  };
  const offer = (text) => {
    const [, name, lat, lon] = text.match(/^(.*) \((-?[\d.]+) (-?[\d.]+)\)$/s) ?? [];
    return name ? button(name, () => pinAt({ lat: Number(lat), lon: Number(lon) }), "") : paragraph(text);
  };
  $("candidates").replaceChildren(...(known ? [paragraph(troubleOf(known), "note"), ...(known.candidates ?? []).map(offer)] : []));
  if (isKnown(known?.lat)) pinAt(known);
}

function setPicking(isPicking) {
  view.isPicking = isPicking;
  $("placing").hidden = !isPicking;
  document.body.classList.toggle("picking", isPicking);
  setPin(null);
}

function startPlacing(address) {
  choose(null);
  $("work").hidden = false;
  setPicking(true);
  $("address").value = address;
  describeAddress();
  $("address").focus({ preventScroll: true });
  $("work").scrollIntoView();
}

function stopPlacing() {
  setPicking(false);
  $("place").focus({ preventScroll: true });
}

const troubleOf = ({ lat, note }) => joined([isKnown(lat) ? "Placed roughly" : "No place", note], ": ");

function fillAddresses() {
  const rows = state.addresses.slice(0, 500);
  fillTable("addresses", rows, [
    ["", ({ address }) => Object.assign(button("Place", () => startPlacing(address)), { ariaLabel: `Place ${address}` })],
    ["Address", (row) => row.address],
    ["Customer", (row) => row.customer_id],
    ["Trouble", troubleOf],
  ]);
  $("addresses-part").hidden = !rows.length;
  $("addresses-note").hidden = rows.length === state.addresses.length;
  $("addresses-note").textContent = `These are ${rows.length} of ${state.addresses.length}. "Place an address" offers them all.`;
  $("flagged").replaceChildren(...state.addresses.map(({ address }) => element("option", [], { value: address })));
}

when("map clicked", (place) => view.isPicking && setPin(place));
when("chosen", (stop) => stop && view.isPicking && setPicking(false));
addEventListener("keydown", (event) => event.key === "Escape" && view.isPicking && stopPlacing());
$("place").onclick = () => startPlacing(view.chosen?.address || (state.addresses[0]?.address ?? ""));
$("placing-close").onclick = stopPlacing;
$("address").oninput = describeAddress;
$("lat").oninput = $("lon").oninput = showPin;
$("placing").onsubmit = async (event) => {
  event.preventDefault();
  const form = { ...seen(), address: $("address").value, lat: $("lat").valueAsNumber, lon: $("lon").valueAsNumber };
  const answer = await edit("Placing it", () => post("place", form));
  if (!answer) return;
  stopPlacing();
  scrollTo(0, 0);
  if (state.mended.length) tell([...inWords(answer), ...state.mended.map(offerToLoad)]);
};
