// The tissue in motion, with the controls of its time and its colour.

{{animation}}
{{picture}}
const fieldLabel = ({ name }) => withUnit(data.fields[name]);

// Each view has an element, and a function that shows { frame, values, range, label } in it.
function surfaceView(animation, [title, turn, tilt]) {
  const canvas = html("canvas", { width: 640, height: animation.heart ? 600 : 420, role: "img", "aria-label": title, tabindex: 0 });
  let shown, axes, placing;
  const show = (scene) => drawSurface(canvas, animation, { ...(shown = scene), axes, placing });
  const rotate = (across, down) => {
    axes = viewAxes(animation, turn += across, tilt += down);
    placing = fit(animation, canvas, axes);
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
function cableView(animation) {
  const axis = animation.spans.indexOf(Math.max(...animation.spans)), places = animation.shapes[0][axis], element = html("div");
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const show = ({ values, range, label }) => element.replaceChildren(plot("Along the cable", `${"xyz"[axis]} (mm)`, label,
    [{ name: "node", x: order.map((i) => places[i]), y: order.map((i) => values[i]) }], { yRange: range }) ?? "");
  return { element, show };
}

function viewsOf(animation) {
  if (animation.dimension === 1) return [cableView(animation)];
  return (animation.heart ? [["One side", 0, 0.45], ["The other side", Math.PI, 0.45]]
    : animation.dimension === 2 ? [["From above", 0, Math.PI / 2]]
      : [["From above", 0.5, 0.5], ["From below", Math.PI + 0.5, -0.5]]).map((view) => surfaceView(animation, view));
}

function playButton(animation, slider) {
  const button = html("button", { type: "button" }, "Play");
  let timer = null;
  button.addEventListener("click", () => {
    timer = timer ? clearInterval(timer) : setInterval(() => clock.set(animation.times[(slider.valueAsNumber + 1) % animation.times.length]), 4000 / Math.max(animation.times.length, 20));
    button.textContent = timer ? "Pause" : "Play";
  });
  return button;
}

// It opens where the tissue has moved most, or else half way.
function firstFrame(animation) {
  const reach = animation.distance.frames.map((values) => extent(values)[1]);
  return reach.length ? reach.indexOf(Math.max(...reach)) : animation.times.length >> 1;
}

// The controls stay in sight over the whole page, since the plots follow them too.
function explorer(picture, companion, remark) {
  const animation = readAnimation(picture), views = viewsOf(animation), legend = html("div"), readout = html("output");
  if (!animation.fields.length) return [];
  const slider = html("input", { type: "range", min: 0, max: animation.times.length - 1, "aria-label": "Time" });
  const choice = html("select", { "aria-label": "Colour by" }, animation.fields.map((field) => html("option", {}, fieldLabel(field))));
  const redraw = () => {
    const frame = slider.valueAsNumber, field = animation.fields[choice.selectedIndex], label = fieldLabel(field);
    for (const view of views) view.show({ frame, values: field.frames[frame] ?? field.frames[0], range: field.range, label });
    legend.replaceChildren(animation.dimension > 1 ? colourScale(field.range, label) : "");
    readout.textContent = `${format(animation.times[frame], 6)} ms`;
  };
  clock.stops = animation.times;
  clock.followers.push((time) => {
    slider.value = animation.times.indexOf(time);
    redraw();
  });
  slider.addEventListener("input", () => clock.set(animation.times[slider.valueAsNumber]));
  choice.addEventListener("change", redraw);
  clock.time = animation.times[firstFrame(animation)];
  return [html("nav", {}, playButton(animation, slider), slider, readout, choice),
    section("Tissue", [...views.map((view) => view.element), companion], legend,
      html("p", { class: "muted" }, `${remark}${animation.dimension > 1 ? "Drag to turn it. " : ""}A click in any plot over time goes to that moment.`))];
}
