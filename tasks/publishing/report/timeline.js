// The timeline: a lane for each courier, or for each stop of a single one.

// All the bars of one kind make one line with gaps, which keeps thousands of stops quick.
function bars(spans, color, width) {
  const drawn = spans.filter(([from, to]) => to > from);
  return {
    x: drawn.flatMap(([from, to]) => [from, to, null]),
    y: drawn.flatMap(([, , row]) => [row, row, null]),
    text: drawn.flatMap(([, , , text]) => [text, text, null]),
    mode: "lines", hoverinfo: "text", line: { color, width, simplify: false },
  };
}

function barsOf(route, lane, isOne) {
  const overnight = (time) => (time !== null && route.return_minute > 1440 && time < route.start_minute - 360 ? time + 1440 : time);
  const each = (spans) => route.calls.flatMap((stop, i) => spans(stop).map((span) => [...span, isOne ? i : lane, describe(stop)]));
  const windows = (stop) => [[stop.earliest, stop.latest], ...(stop.further ?? [])].filter((ends) => ends.some(isKnown))
    .map(([from, to]) => [overnight(from) ?? route.start_minute, overnight(to) ?? route.return_minute]);
  const reloads = (from, to) => route.reloads.map((r) => [r[from], Math.max(r[to], r[from] + (to === "departure_minute")),
    isOne ? r.stops_before - 0.5 : lane, describeReload(route, r)]);
  const width = isOne ? 9 : 14;
  return [
    bars(isOne ? each(windows) : [[route.start_minute, route.return_minute, lane, "On duty"]], "#d9e2e7", width),
    bars([...each((stop) => [[stop.arrival, stop.start]]), ...reloads("arrival_minute", "start_minute")], GREY, 3),
    bars(reloads("start_minute", "departure_minute"), "#000", isOne ? 5 : width),
    bars(each((stop) => [[stop.start, Math.max(stop.departure, stop.start + 1)]]), colour(route.courier_id), width),
    bars(each((stop) => [[stop.start - stop.late, stop.start]]), LATE, 5),
  ];
}

// As many round times as have room for their labels.
function timesOf(traces, pixels) {
  const minutes = traces.flatMap((trace) => trace.x).filter(isKnown);
  const span = minutes.reduce((a, b) => Math.max(a, b), 0) - minutes.reduce((a, b) => Math.min(a, b), 2880);
  const step = [5, 10, 15, 30, 60, 120, 180, 240].find((each) => (pixels * each) / span > 48) ?? 360;
  return Array.from({ length: 2880 / step + 1 }, (_, i) => step * i);
}

function drawTimeline(routes) {
  $("timeline-part").hidden = !view.day || !routes.some((route) => route.calls.length);
  if ($("timeline-part").hidden) return;
  const isOne = routes.length === 1;
  const traces = routes.flatMap((route, lane) => barsOf(route, lane, isOne));
  const width = $("timeline").clientWidth;
  const letters = width < 500 ? 14 : 26;
  const labels = (isOne ? routes[0].calls.map((stop) => `${stop.number} ${stop.name}`) : routes.map((route) => route.courier_id))
    .map((text) => (text.length > letters ? `${text.slice(0, letters - 1)}…` : text));
  const left = 12 + 7 * Math.max(...labels.map((text) => text.length));
  const times = timesOf(traces, width - left - 20);
  Plotly.react("timeline", traces, {
    ...FRAME, width, height: 40 + labels.length * (isOne ? 15 : 26), margin: { l: left, r: 20, t: 25, b: 10 },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls the page
    hoverlabel: { align: "left" },
    xaxis: { side: "top", tickvals: times, ticktext: times.map(clock), tickangle: 0, tickfont: { size: 10 } },
    yaxis: { range: [labels.length - 0.4, -0.6], tickvals: labels.map((_, i) => i), ticktext: labels.map(plain),
      tickfont: { size: isOne ? 10 : 12 }, zeroline: false, showgrid: false, automargin: true, fixedrange: true },
  }, { displayModeBar: false });
}
