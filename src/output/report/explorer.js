// The tissue in motion, with the controls of its time and its colour.

{{film}}
{{picture}}
const FIELD_LABELS = {
  activation_ms: "Activation time (ms)", repolarisation_ms: "Repolarisation time (ms)", v_mV: "Membrane potential (mV)",
  ue_mV: "Extracellular potential (mV)", cai_uM: "Calcium (µM)", lambda: "Fibre stretch", tension_kPa: "Active tension (kPa)",
  active_strain: "Active strain", displacement_mm: "Distance moved (mm)",
};
const fieldLabel = ({ name }) => (Object.hasOwn(FIELD_LABELS, name) ? FIELD_LABELS[name] : name);

// Each view has an element, and a function that shows { frame, values, range, label } in it.
function surfaceView(film, [title, turn, tilt]) {
  const canvas = html("canvas", { width: 640, height: film.heart ? 600 : 420, role: "img", "aria-label": title, tabindex: 0 });
  let shown, axes, placing;
  const show = (scene) => drawSurface(canvas, film, { ...(shown = scene), axes, placing });
  const rotate = (across, down) => {
    axes = viewAxes(film, turn += across, tilt += down);
    placing = fit(film, canvas, axes);
    if (shown) show(shown);
  };
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => event.buttons && rotate(event.movementX / 120, event.movementY / 120));
  canvas.addEventListener("keydown", (event) => {
    const way = { ArrowLeft: [-0.2, 0], ArrowRight: [0.2, 0], ArrowUp: [0, -0.2], ArrowDown: [0, 0.2] }[event.key];
    if (!way) return;
    event.preventDefault();
    rotate(...way);
  });
  rotate(0, 0);
  return { element: html("figure", {}, html("figcaption", {}, title), canvas), show };
}

// Along the axis that the cable spans most.
function cableView(film) {
  const axis = film.spans.indexOf(Math.max(...film.spans)), places = film.shapes[0][axis], element = html("div");
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const show = ({ values, range, label }) => element.replaceChildren(plot("Along the cable", `${"xyz"[axis]} (mm)`, label,
    [{ name: "node", x: order.map((i) => places[i]), y: order.map((i) => values[i]) }], { yRange: range }) ?? "");
  return { element, show };
}

function viewsOf(film) {
  if (film.dimension === 1) return [cableView(film)];
  return (film.heart ? [["One side", 0, 0.45], ["The other side", Math.PI, 0.45]]
    : film.dimension === 2 ? [["From above", 0, Math.PI / 2]]
      : [["From above", 0.5, 0.5], ["From below", Math.PI + 0.5, -0.5]]).map((view) => surfaceView(film, view));
}

function playButton(film, slider) {
  const button = html("button", { type: "button" }, "Play");
  let timer = null;
  button.addEventListener("click", () => {
    timer = timer ? clearInterval(timer) : setInterval(() => clock.set(film.times[(slider.valueAsNumber + 1) % film.times.length]), 4000 / Math.max(film.times.length, 20));
    button.textContent = timer ? "Pause" : "Play";
  });
  return button;
}

// It opens where the tissue has moved most, or else half way.
function firstFrame(film) {
  const reach = film.distance.frames.map((values) => extent(values)[1]);
  return reach.length ? reach.indexOf(Math.max(...reach)) : film.times.length >> 1;
}

// The controls stay in sight over the whole page, since the plots follow them too.
function explorer(picture, companion, remark) {
  const film = readFilm(picture), views = viewsOf(film), legend = html("div"), readout = html("output");
  if (!film.fields.length) return [];
  const slider = html("input", { type: "range", min: 0, max: film.times.length - 1, "aria-label": "Time" });
  const choice = html("select", { "aria-label": "Colour by" }, film.fields.map((field) => html("option", {}, fieldLabel(field))));
  const redraw = () => {
    const frame = slider.valueAsNumber, field = film.fields[choice.selectedIndex], label = fieldLabel(field);
    for (const view of views) view.show({ frame, values: field.frames[frame] ?? field.frames[0], range: field.range, label });
    legend.replaceChildren(film.dimension > 1 ? colourScale(field.range, label) : "");
    readout.textContent = `${format(film.times[frame], 6)} ms`;
  };
  clock.stops = film.times;
  clock.followers.push((time) => {
    slider.value = film.times.indexOf(time);
    redraw();
  });
  slider.addEventListener("input", () => clock.set(film.times[slider.valueAsNumber]));
  choice.addEventListener("change", redraw);
  clock.time = film.times[firstFrame(film)];
  return [html("nav", {}, playButton(film, slider), slider, readout, choice),
    section("Tissue", [...views.map((view) => view.element), companion], legend,
      html("p", { class: "muted" }, `${remark}${film.dimension > 1 ? "Drag to turn it. " : ""}A click in any plot over time goes to that moment.`))];
}
