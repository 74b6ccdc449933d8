// Line plots in SVG, with values on hover. A series is { name, x, y }, and may be { dashed }.
// The options are logX, logY, markers, yRange; slopes, the orders to draw guides for; and times, those of a loop's points.

const COLOURS = ["#0b62b3", "#d55e00", "#009e73", "#a4479b", "#b58900", "#56b4e9", "#555555"];
const FRAME = { width: 400, height: 250, left: 58, right: 378, top: 10, bottom: 208 };
const INK = "#39424f";

// The moment that the page shows. It rests on the nearest of its stops, and without any it is idle.
const clock = {
  stops: [], followers: [], time: 0,
  set(time) {
    if (!this.stops.length) return;
    this.time = this.stops.reduce((best, stop) => (Math.abs(stop - time) < Math.abs(best - time) ? stop : best));
    for (const follow of this.followers) follow(this.time);
  },
};

function linearAxis(values, start, end) {
  let [low, high] = extent(values);
  if (!(high - low > 1e-6 * Math.max(Math.abs(low), 1e-6))) {
    const centre = Number.isFinite(low) && Math.abs(low) > 1e-9 ? low : 0, half = Math.abs(centre) / 10 || 1;
    [low, high] = [centre - half, centre + half];
  }
  const rough = (high - low) / 6, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const first = Math.floor(low / step + 0.02), last = Math.ceil(high / step - 0.02);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    place: (value) => start + (end - start) * (value / step - first) / (last - first),
    label: (tick) => format(tick, 8),
  };
}

function logAxis(values, start, end) {
  const [least, most] = values.length ? extent(values).map(Math.log10) : [0, 1];
  const pad = Math.max(0.06 * (most - least), 0.2), low = least - pad, high = most + pad;
  const stride = Math.ceil((high - low) / 7), ticks = [];
  for (let decade = stride * Math.floor(low / stride); decade <= high; decade += stride) {
    for (const factor of high - low < 2.2 ? [1, 2, 5] : [1]) ticks.push(factor * 10 ** decade);
  }
  return {
    ticks: ticks.filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high),
    place: (value) => start + (end - start) * (Math.log10(value) - low) / (high - low),
    label: (tick) => (tick > 0.005 && tick < 2e3 ? format(tick, 2) : tick.toExponential(0).replace("+", "")),
  };
}

const segment = (x1, y1, x2, y2, stroke, more = {}) => svg("line", { x1, y1, x2, y2, stroke, ...more });
const caption = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);

function drawAxes(xAxis, yAxis, xLabel, yLabel) {
  const { left, right, top, bottom } = FRAME;
  return [
    ...xAxis.ticks.flatMap((tick) => [
      segment(xAxis.place(tick), top, xAxis.place(tick), bottom, "#edf0f3"),
      caption(xAxis.place(tick), bottom + 16, "middle", xAxis.label(tick))]),
    ...yAxis.ticks.flatMap((tick) => [
      segment(left, yAxis.place(tick), right, yAxis.place(tick), "#edf0f3"),
      caption(left - 6, yAxis.place(tick) + 4, "end", yAxis.label(tick))]),
    segment(left, top, left, bottom, INK), segment(left, bottom, right, bottom, INK),
    caption((left + right) / 2, bottom + 35, "middle", xLabel),
    svg("g", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, caption(0, 0, "middle", yLabel))];
}

// Short lines that fan out from the lower right, where an error plot is empty.
function drawSlopes(slopes, xAxis, yAxis) {
  const rise = (yAxis.place(10) - yAxis.place(1)) / (xAxis.place(10) - xAxis.place(1));
  const run = Math.min(70, 45 / Math.abs(rise * Math.max(...slopes, 1))), x = FRAME.right - 52 - run, y = FRAME.bottom - 10;
  return slopes.flatMap((slope) => [
    segment(x, y, x + run, y + rise * slope * run, "#7a8494", { "stroke-dasharray": "3 2", class: "guide" }),
    caption(x + run + 4, y + rise * slope * run + 4, "start", `order ${slope}`)]);
}

const styleOf = (one, s) => ({
  stroke: one.dashed ? "#000" : COLOURS[s % COLOURS.length], "stroke-width": one.dashed ? 1.1 : 1.7,
  "stroke-dasharray": one.dashed ? "4 3" : s >= COLOURS.length ? "7 2" : "none",
});

// Inside the drawing, so that a saved plot keeps it.
function drawLegend(series) {
  let x = FRAME.left, y = FRAME.height + 10;
  const parts = series.flatMap((one, s) => {
    const name = one.name.length > 44 ? `${one.name.slice(0, 43)}…` : one.name, width = 34 + 6.8 * name.length;
    if (x > FRAME.left && x + width > FRAME.width) [x, y] = [FRAME.left, y + 16];
    x += width;
    return [segment(x - width, y - 4, x - width + 18, y - 4, "", styleOf(one, s)), caption(x - width + 22, y, "start", name)];
  });
  return series.length < 2 ? { parts: [], height: FRAME.height } : { parts, height: y + 8 };
}

function drawSeries(one, s, markers) {
  const style = styleOf(one, s);
  const points = one.points.map((point) => `${point.cx.toFixed(2)},${point.cy.toFixed(2)}`).join(" ");
  return [svg("polyline", { fill: "none", "stroke-linejoin": "round", points, ...style }),
    ...(markers ? one.points.map(({ cx, cy }) => svg("circle", { cx, cy, r: 2.8, fill: style.stroke })) : [])];
}

function pointedAt(drawing, series, event, across = 1) {
  const box = drawing.getBoundingClientRect(), scale = FRAME.width / box.width;
  const away = (point) => Math.hypot(point.cx - (event.clientX - box.left) * scale, across * (point.cy - (event.clientY - box.top) * scale));
  return series.flatMap((one) => one.points).reduce((best, point) => (away(point) < away(best) ? point : best));
}

// A dot on each series marks the clock's time, and a click sets that.
function followClock(drawing, series, isLoop) {
  series.filter((one) => one.points.length).forEach(({ points }) => {
    const marker = drawing.appendChild(svg("circle", { class: "now", r: 0, fill: "#fff", stroke: "#1c2430", "stroke-width": 2 }));
    clock.followers.push((time) => {
      const after = points.find((point) => point.time >= time) ?? points.at(-1), before = points.findLast((point) => point.time <= time) ?? after;
      const share = after.time > before.time ? (time - before.time) / (after.time - before.time) : 0;
      fill(marker, { r: 4, cx: before.cx + share * (after.cx - before.cx), cy: before.cy + share * (after.cy - before.cy) }, []);
    });
  });
  drawing.addEventListener("click", (event) => clock.set(pointedAt(drawing, series, event, Number(isLoop)).time));
}

function showOnHover(drawing, series, readout) {
  const marker = drawing.appendChild(svg("circle", { r: 0, fill: "#1c2430" }));
  drawing.addEventListener("pointermove", (event) => {
    const { name, x, y, cx, cy } = pointedAt(drawing, series, event);
    fill(marker, { r: 3.5, cx, cy }, []);
    readout.textContent = `${name}: ${format(x, 6)}, ${format(y, 5)}`;
  });
  drawing.addEventListener("pointerleave", () => {
    marker.setAttribute("r", 0);
    readout.textContent = "";
  });
}

function saveLink(title, drawing) {
  const text = new XMLSerializer().serializeToString(drawing);
  return html("a", {
    download: `${title.toLowerCase().replace(/\W+/g, "-")}.svg`,
    href: URL.createObjectURL(new Blob([text], { type: "image/svg+xml" })),
  }, "Save SVG");
}

function plot(title, xLabel, yLabel, given, { logX, logY, markers, slopes = [], yRange = [], times } = {}) {
  const drawable = (value, log) => Number.isFinite(value) && (!log || value > 0);
  const series = given.map((one) => ({
    ...one,
    points: one.x.map((x, i) => ({ name: one.name, x, y: one.y[i], time: times ? times[i] : x })).filter((p) => drawable(p.x, logX) && drawable(p.y, logY)),
  }));
  const points = series.flatMap((one) => one.points);
  if (!points.length) return null;
  const xAxis = (logX ? logAxis : linearAxis)(points.map((point) => point.x), FRAME.left, FRAME.right);
  const yAxis = (logY ? logAxis : linearAxis)([...points.map((point) => point.y), ...yRange], FRAME.bottom, FRAME.top);
  for (const point of points) Object.assign(point, { cx: xAxis.place(point.x), cy: yAxis.place(point.y) });
  const legend = drawLegend(series), readout = html("div", { class: "readout" });
  const drawing = svg("svg", {
    viewBox: `0 0 ${FRAME.width} ${legend.height}`, role: "img", "aria-label": title,
    "font-family": "Helvetica, Arial, sans-serif", "font-size": 12, fill: INK,
  }, svg("rect", { width: "100%", height: "100%", fill: "#fff" }), drawAxes(xAxis, yAxis, xLabel, yLabel),
  drawSlopes(slopes, xAxis, yAxis), series.flatMap((one, s) => drawSeries(one, s, markers)), legend.parts);
  const save = saveLink(title, drawing);
  if (times || xLabel === "Time (ms)") followClock(drawing, series, Boolean(times));
  showOnHover(drawing, series, readout);
  return html("figure", {}, html("figcaption", {}, html("span", {}, title), save), drawing, readout);
}
