// Line plots in SVG, with values on hover. A series is { name, x, y }.

const COLOURS = ["#0b62b3", "#d55e00", "#009e73", "#a4479b", "#b58900", "#56b4e9", "#555555"];
const FRAME = { width: 400, height: 250, left: 58, right: 386, top: 10, bottom: 208 };

function makeAxis(values, start, end) {
  let [low, high] = extent(values);
  if (!(high - low > 1e-6 * Math.max(Math.abs(low), 1e-6))) {
    const centre = Number.isFinite(low) ? low : 0, half = Math.abs(centre) / 10 || 1;
    [low, high] = [centre - half, centre + half];
  }
  const rough = (high - low) / 6, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const first = Math.floor(low / step + 0.02), last = Math.ceil(high / step - 0.02);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    place: (value) => start + (end - start) * (value / step - first) / (last - first),
  };
}

function drawAxes(xAxis, yAxis, xLabel, yLabel) {
  const { left, right, top, bottom } = FRAME;
  const line = (x1, y1, x2, y2, stroke) => svg("line", { x1, y1, x2, y2, stroke });
  const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);
  return svg("g", { "font-size": 12, fill: "#39424f" },
    xAxis.ticks.flatMap((tick) => [
      line(xAxis.place(tick), top, xAxis.place(tick), bottom, "#edf0f3"),
      label(xAxis.place(tick), bottom + 16, "middle", format(tick, 8))]),
    yAxis.ticks.flatMap((tick) => [
      line(left, yAxis.place(tick), right, yAxis.place(tick), "#edf0f3"),
      label(left - 6, yAxis.place(tick) + 4, "end", format(tick, 8))]),
    line(left, top, left, bottom, "#39424f"), line(left, bottom, right, bottom, "#39424f"),
    label((left + right) / 2, bottom + 35, "middle", xLabel),
    svg("g", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, label(0, 0, "middle", yLabel)));
}

function nearestPoint(series, xAxis, yAxis, x, y) {
  let best = null;
  for (const one of series) {
    one.x.forEach((value, i) => {
      const distance = Math.hypot(xAxis.place(value) - x, yAxis.place(one.y[i]) - y);
      if (!best || distance < best.distance) best = { distance, name: one.name, x: value, y: one.y[i] };
    });
  }
  return best;
}

function plot(title, xLabel, yLabel, series) {
  const xAxis = makeAxis(series.flatMap((one) => one.x), FRAME.left, FRAME.right);
  const yAxis = makeAxis(series.flatMap((one) => one.y), FRAME.bottom, FRAME.top);
  const colour = (i) => COLOURS[i % COLOURS.length];
  const lines = series.map((one, s) => svg("polyline", {
    fill: "none", stroke: colour(s), "stroke-width": 1.7, "stroke-linejoin": "round",
    points: one.x.map((x, i) => `${xAxis.place(x).toFixed(2)},${yAxis.place(one.y[i]).toFixed(2)}`).join(" "),
  }));
  const marker = svg("circle", { r: 0, fill: "#1c2430" }), readout = html("div", { class: "readout" });
  const drawing = svg("svg", { viewBox: `0 0 ${FRAME.width} ${FRAME.height}`, role: "img", "aria-label": title },
    drawAxes(xAxis, yAxis, xLabel, yLabel), lines, marker);
  drawing.addEventListener("pointermove", (event) => {
    const box = drawing.getBoundingClientRect(), scale = FRAME.width / box.width;
    const point = nearestPoint(series, xAxis, yAxis, (event.clientX - box.left) * scale, (event.clientY - box.top) * scale);
    if (!point) return;
    fill(marker, { r: 3.5, cx: xAxis.place(point.x), cy: yAxis.place(point.y) }, []);
    readout.textContent = `${point.name}: ${format(point.x, 6)}, ${format(point.y, 5)}`;
  });
  drawing.addEventListener("pointerleave", () => {
    marker.setAttribute("r", 0);
    readout.textContent = "";
  });
  const legend = series.length < 2 ? null : html("div", { class: "legend" },
    series.map((one, s) => html("span", {}, html("i", { style: `background:${colour(s)}` }), one.name)));
  return html("figure", {}, html("figcaption", {}, title), drawing, legend, readout);
}
