// The report: all its days are in the page.
const data = JSON.parse($("data").textContent);

function show() {
  const day = data.days[$("day").value] ?? null;
  $("outdated").hidden = !day?.is_outdated;
  $("rough").hidden = !day?.routes.some((route) => route.has_rough_times);
  showDay(day, day ? day.routes : data.master);
}

Object.assign(view, { customers: data.customers, streets: data.streets, tiles: data.tiles });
listCouriers([...data.master, ...data.days.flatMap((day) => day.routes)].map((route) => route.courier_id));
$("day").append(new Option("Master plan", -1), ...data.days.map((day, i) => new Option(day.date, i)));
$("day").value = data.days.length - 1;
$("day").onchange = show;
show();
drawTrend(data.days);
