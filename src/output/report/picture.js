// Draws the tissue's surface into a canvas, pixel by pixel with a depth buffer, so it needs no graphics card.

const RAMP = [[48, 40, 130], [50, 125, 185], [110, 200, 170], [245, 235, 140], [245, 130, 65], [165, 10, 55]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const mix = (p, a, q, b) => a.map((value, i) => p * value + q * b[i]);
const SHADES = 256, GREY = [190, 190, 190];
const PALETTE = Array.from({ length: SHADES }, (_, shade) => {
  const place = shade / (SHADES - 1) * (RAMP.length - 1), i = Math.min(Math.floor(place), RAMP.length - 2);
  return mix(i + 1 - place, RAMP[i], place - i, RAMP[i + 1]);
});

// Right, up, and towards the viewer.
function viewAxes(animation, turn, tilt) {
  const front = cross(animation.right, animation.up);
  const right = mix(Math.cos(turn), animation.right, Math.sin(turn), front), level = cross(right, animation.up);
  const up = mix(Math.cos(tilt), animation.up, -Math.sin(tilt), level);
  return [right, up, cross(right, up)];
}

const along = (animation, [x, y, z], axis) => {
  const middle = dot(axis, animation.centre);
  return x.map((_, i) => axis[0] * x[i] + axis[1] * y[i] + axis[2] * z[i] - middle);
};

// The scale and the shift at which every frame fits.
function fit(animation, canvas, axes) {
  const some = animation.shapes.filter((_, i) => i % Math.ceil(animation.shapes.length / 8) === 0);
  const [[left, right], [bottom, top]] = [0, 1].map((d) => extent(some.flatMap((shape) => extent(along(animation, shape, axes[d])))));
  return { scale: 0.92 * Math.min(canvas.width / (right - left), canvas.height / (top - bottom)), x: (left + right) / 2, y: (bottom + top) / 2 };
}

function fillTriangle({ image, depths }, [x, y, z], shades, a, b, c) {
  const [ux, uy, uz, vx, vy, vz] = [x[b] - x[a], y[b] - y[a], z[b] - z[a], x[c] - x[a], y[c] - y[a], z[c] - z[a]];
  const normal = cross([ux, uy, uz], [vx, vy, vz]), area = normal[2];
  const light = 0.6 + 0.4 * Math.max(0, Math.sign(area) * dot(normal, [-0.3, -0.4, 0.866])) / Math.hypot(...normal);
  const span = (axis, size) => [Math.max(Math.ceil(Math.min(axis[a], axis[b], axis[c])), 0), Math.min(Math.max(axis[a], axis[b], axis[c]), size - 1)];
  const [left, right] = span(x, image.width), [top, bottom] = span(y, image.height), pixels = image.data;
  for (let row = top; row <= bottom; row++) {
    for (let column = left; column <= right; column++) {
      const dx = column - x[a], dy = row - y[a], p = (dx * vy - dy * vx) / area, q = (ux * dy - uy * dx) / area;
      const at = row * image.width + column, depth = z[a] + p * uz + q * vz;
      if (!(p >= -1e-6 && q >= -1e-6 && p + q <= 1 + 1e-6 && depth > depths[at])) continue;
      const colour = PALETTE[Math.round((1 - p - q) * shades[a] + p * shades[b] + q * shades[c])] ?? GREY;
      depths[at] = depth;
      for (let channel = 0; channel < 3; channel++) pixels[4 * at + channel] = light * colour[channel];
      pixels[4 * at + 3] = 255;
    }
  }
}

function drawSurface(canvas, animation, { frame, values, range: [low, high], axes, placing }) {
  const context = canvas.getContext("2d");
  const target = { image: context.createImageData(canvas.width, canvas.height), depths: new Float32Array(canvas.width * canvas.height).fill(-Infinity) };
  const [x, y, z] = axes.map((axis) => along(animation, animation.shapes[frame], axis)), { scale } = placing;
  const points = [x.map((value) => canvas.width / 2 + scale * (value - placing.x)), y.map((value) => canvas.height / 2 - scale * (value - placing.y)), z.map((value) => scale * value)];
  const shades = values.map((value) => (SHADES - 1) * Math.min(Math.max((value - low) / (high - low || 1), 0), 1));
  for (let t = 0; t < animation.triangles.length; t += 3) fillTriangle(target, points, shades, animation.triangles[t], animation.triangles[t + 1], animation.triangles[t + 2]);
  context.putImageData(target.image, 0, 0);
}

function colourScale([low, high], label) {
  const stops = RAMP.map((colour) => `rgb(${colour})`).join();
  return html("div", { class: "scale" },
    html("div", { class: "bar", style: `background:linear-gradient(to right,${stops})` }),
    html("div", { class: "ticks" }, [0, 1, 2, 3, 4].map((i) => html("span", {}, format(low + (high - low) * i / 4, 3)))),
    label);
}
