// The tissue's surface and its fields over time, from the bytes that record/animation.h describes.

function bytesOf(text) {
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new DataView(bytes.buffer);
}

function trackReader(view, count) {
  let at = 0;
  const track = (depth) => {
    const low = view.getFloat32(at, true), high = view.getFloat32(at + 4, true), none = 256 ** depth - 1;
    const values = new Float32Array(count);
    at += 8;
    for (let i = 0; i < count; i++, at += depth) {
      const code = depth === 1 ? view.getUint8(at) : view.getUint16(at, true);
      values[i] = code === none ? NaN : low + (high - low) * code / (none - 1);
    }
    return values;
  };
  return {
    track, vectors: () => [track(2), track(2), track(2)],
    time: () => view.getFloat64((at += 8) - 8, true), more: () => at < view.byteLength,
  };
}

// A field is { name, frames, range }; a map has one frame for all times.
function readAnimation(picture) {
  const stills = trackReader(bytesOf(picture.stills), picture.vertices), rest = stills.vectors();
  const maps = picture.maps.map((name) => ({ name, frames: [stills.track(2)] }));
  const moving = picture.fields.map((name) => ({ name, frames: [] })), distance = { name: "displacement_mm", frames: [] };
  const times = [], shapes = [];
  for (const reader = trackReader(bytesOf(picture.frames), picture.vertices); reader.more();) {
    times.push(reader.time());
    for (const field of moving) field.frames.push(reader.track(1));
    const moved = picture.moves ? reader.vectors() : null;
    shapes.push(moved ? rest.map((axis, d) => axis.map((x, i) => x + moved[d][i])) : rest);
    if (moved) distance.frames.push(moved[0].map((x, i) => Math.hypot(x, moved[1][i], moved[2][i])));
  }
  const fields = [...maps, ...moving, distance].map((field) => ({ ...field, range: extent(field.frames.flatMap(extent).filter(Number.isFinite)) }));
  const boxes = [0, 1, 2].map((d) => extent(shapes.flatMap((shape) => extent(shape[d]))));
  return {
    ...picture, times, shapes, distance, fields: fields.filter(({ range }) => range[0] <= range[1]),
    triangles: new Int32Array(bytesOf(picture.triangles).buffer),
    centre: boxes.map(([low, high]) => (low + high) / 2), spans: boxes.map(([low, high]) => high - low),
  };
}
