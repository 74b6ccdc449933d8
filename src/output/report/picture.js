// The tissue's surface on a canvas, far faces first. Dragging turns it.

const RAMP = [[158, 1, 66], [240, 100, 60], [254, 214, 120], [160, 214, 150], [60, 150, 190], [70, 60, 150]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const mix = (p, a, q, b) => a.map((value, i) => p * value + q * b[i]);

function rampColour(fraction, light) {
  const place = fraction * (RAMP.length - 1), i = Math.min(Math.floor(place), RAMP.length - 2);
  const colour = Number.isNaN(fraction) ? [190, 190, 190] : mix(i + 1 - place, RAMP[i], place - i, RAMP[i + 1]);
  return `rgb(${colour.map((channel) => Math.round(channel * light))})`;
}

// Each point as (right, up, towards the viewer).
function project(picture, turn, tilt) {
  const front = cross(picture.right, picture.up);
  const right = mix(Math.cos(turn), picture.right, Math.sin(turn), front), level = cross(right, picture.up);
  const up = mix(Math.cos(tilt), picture.up, -Math.sin(tilt), level), near = cross(right, up);
  return picture.points.map((point) => [dot(point, right), dot(point, up), dot(point, near)]);
}

function visibleFaces(picture, points) {
  const faces = [];
  for (let f = 0; f < picture.faces.length; f += picture.corners) {
    const nodes = picture.faces.slice(f, f + picture.corners), corners = nodes.map((node) => points[node]);
    let normal = cross(mix(1, corners[2], -1, corners[0]), mix(1, corners.at(-1), -1, corners[1]));
    if (picture.dimension < 3 && normal[2] < 0) normal = mix(-1, normal, 0, normal); // a sheet has two sides
    if (normal[2] <= 0) continue;
    faces.push({
      corners,
      depth: corners.reduce((sum, corner) => sum + corner[2], 0),
      value: nodes.reduce((sum, node) => sum + (picture.values[node] ?? NaN), 0) / nodes.length,
      light: 0.68 + 0.32 * Math.max(0, dot(normal, [-0.3, 0.4, 0.866])) / Math.hypot(...normal),
    });
  }
  return faces.sort((a, b) => a.depth - b.depth);
}

function drawSurface(canvas, picture, turn, tilt) {
  const context = canvas.getContext("2d"), points = project(picture, turn, tilt);
  const [low, high] = extent(picture.values);
  const [left, right] = extent(points.map((p) => p[0])), [bottom, top] = extent(points.map((p) => p[1]));
  const scale = 0.94 * Math.min(canvas.width / (right - left), canvas.height / (top - bottom));
  context.clearRect(0, 0, canvas.width, canvas.height);
  for (const face of visibleFaces(picture, points)) {
    const fraction = Math.min(Math.max((face.value - low) / Math.max(high - low, 1e-3), 0), 1);
    context.fillStyle = context.strokeStyle = rampColour(fraction, face.light);
    context.beginPath();
    for (const [x, y] of face.corners) {
      context.lineTo(canvas.width / 2 + scale * (x - (left + right) / 2), canvas.height / 2 - scale * (y - (top + bottom) / 2));
    }
    context.closePath();
    context.fill();
    context.stroke();
  }
}

function surfaceView(picture, [title, turn, tilt]) {
  const canvas = html("canvas", { width: 720, height: picture.heart ? 620 : 400, role: "img", "aria-label": title });
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    turn += event.movementX / 120;
    tilt += event.movementY / 120;
    drawSurface(canvas, picture, turn, tilt);
  });
  drawSurface(canvas, picture, turn, tilt);
  return html("figure", {}, html("figcaption", {}, title), canvas);
}

// Along the axis that the cable spans most.
function cablePlot(picture, label) {
  const spans = [0, 1, 2].map((d) => extent(picture.points.map((point) => point[d]))).map(([low, high]) => high - low);
  const axis = spans.indexOf(Math.max(...spans));
  const nodes = picture.points.map((point, n) => [point[axis], picture.values[n]]).sort((a, b) => a[0] - b[0]);
  return plot("Along the cable", `${"xyz"[axis]} (mm)`, label, [{ name: "node", x: nodes.map(([x]) => x), y: nodes.map(([, y]) => y) }]);
}

function colourScale(picture, label) {
  const [low, high] = extent(picture.values);
  if (low > high) return null;
  const stops = RAMP.map((colour) => `rgb(${colour})`).join();
  return html("div", { class: "scale" },
    html("div", { class: "bar", style: `background:linear-gradient(to right,${stops})` }),
    html("div", { class: "ticks" }, [0, 1, 2, 3, 4].map((i) => html("span", {}, format(low + (high - low) * i / 4, 3)))),
    label);
}
