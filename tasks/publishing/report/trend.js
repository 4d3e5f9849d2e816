// The days' figures over time: a small chart for each that at least two days have.
const MEASURES = [
  ["avoidable_minutes", "Avoidable minutes", ",.0f"],
  ["same_courier_share", "Same courier as last time", ".0%"],
  ["arrival_shift_minutes", "Arrival shift, minutes", ",.0f"],
  ["unserved", "Unserved", ",.0f"],
];

function drawTrend(days) {
  const measures = MEASURES.filter(([key]) => days.filter((day) => isKnown(day[key])).length > 1);
  const charts = measures.map(() => element("div"));
  $("trend-part").hidden = !measures.length;
  $("trend").replaceChildren(...measures.map(([, title], i) => element("figure", [element("figcaption", title), charts[i]])));
  const dates = days.map((day) => day.date);
  const ticks = dates.filter((_, i) => i % Math.ceil(dates.length / 3) === 0);
  measures.forEach(([key, , tickformat], i) => {
    const values = days.map((day) => day[key]);
    const top = Math.max(1, ...values);
    const trace = { x: dates, y: values, mode: "lines+markers", hoverinfo: "x+y", line: { color: "#1d3a44" }, marker: { size: 5 } };
    Plotly.newPlot(charts[i], [trace], {
      ...FRAME, height: 160, margin: { l: 46, r: 24, t: 8, b: 26 }, dragmode: false,
      xaxis: { type: "date", tickformat: "%d %b", tickvals: ticks, tickangle: 0 },
      yaxis: { range: [-0.06 * top, 1.08 * top], tickformat, ...(top < 5 ? { dtick: tickformat === ".0%" ? 0.5 : 1 } : { nticks: 5 }) },
    }, { responsive: true, displayModeBar: false });
  });
}
