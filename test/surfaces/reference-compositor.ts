// What the protocol says that a surface tree looks like, worked out pixel by pixel. It shares no code
// with the daemon. The protocol leaves the filter open, so a scaled pixel gets a range of values.

export interface ModelSurface {
  /** Premultiplied ARGB, by rows. Null if no buffer is attached. */
  buffer: { width: number; height: number; pixels: number[]; opaque: boolean } | null;
  transform: number;
  scale: number;
  source: { x: number; y: number; width: number; height: number } | null;
  destination: { width: number; height: number } | null;
  x: number;
  y: number;
  /** Itself and its subsurfaces, bottom first. */
  stack: ModelSurface[];
}

/** The picture that the client turned and flipped to make the buffer, as rows of buffer indices. */
function uprightIndices({ buffer, transform }: ModelSurface) {
  const grid = (width, height, at) =>
    Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => at(x, y)));
  let rows = grid(buffer.width, buffer.height, (x, y) => y * buffer.width + x);
  // The client flipped around the vertical axis and then turned anticlockwise. Undo both, backwards.
  for (let turn = 0; turn < transform % 4; turn++) {
    const before = rows;
    rows = grid(before.length, before[0].length, (x, y) => before[before.length - 1 - x][y]);
  }
  return transform >= 4 ? rows.map((row) => row.toReversed()) : rows;
}

function sourceOf(surface: ModelSurface) {
  const rows = uprightIndices(surface);
  return (
    surface.source ?? {
      x: 0,
      y: 0,
      width: rows[0].length / surface.scale,
      height: rows.length / surface.scale,
    }
  );
}

function sizeOf(surface: ModelSurface) {
  const { width, height } = surface.destination ?? sourceOf(surface);
  return { width, height };
}

/** The smallest rectangle of the surface that shows all of these buffer pixels. */
export function surfaceAreaOf(surface: ModelSurface, indices: number[]) {
  const [source, size, wanted] = [sourceOf(surface), sizeOf(surface), new Set(indices)];
  const cells = uprightIndices(surface).flatMap((row, y) =>
    row.flatMap((index, x) => (wanted.has(index) ? [{ x, y }] : [])),
  );
  const span = (axis, side) => {
    const toSurface = (value) => ((value / surface.scale - source[axis]) * size[side]) / source[side];
    const values = cells.map((cell) => cell[axis]);
    const start = Math.floor(toSurface(Math.min(...values)));
    return [start, Math.ceil(toSurface(Math.max(...values) + 1)) - start];
  };
  const [[x, width], [y, height]] = [span('x', 'width'), span('y', 'height')];
  return { x, y, width, height };
}

function flatten(surface: ModelSurface, x: number, y: number) {
  if (!surface.buffer) return [];
  return surface.stack.flatMap((member) =>
    member === surface
      ? [{ surface, x, y, ...sizeOf(surface), rows: uprightIndices(surface), source: sourceOf(surface) }]
      : flatten(member, x + member.x, y + member.y),
  );
}

const channelsOf = (pixel: number) => [24, 16, 8, 0].map((shift) => (pixel >>> shift) & 255);

/** The buffer pixels whose centres are nearest, within the source rectangle. */
function samplesAt(layer, x: number, y: number, outputScale: number) {
  const { surface, rows, source } = layer;
  const near = (axis, side, pixel) => {
    const centre =
      (source[axis] + ((pixel + 0.5) / outputScale / layer[side]) * source[side]) * surface.scale - 0.5;
    const [first, last] = [
      Math.floor(source[axis] * surface.scale),
      Math.ceil((source[axis] + source[side]) * surface.scale) - 1,
    ];
    return [Math.floor(centre + 1e-9), Math.ceil(centre - 1e-9)].map((cell) =>
      Math.min(Math.max(cell, first), last),
    );
  };
  const opaque = surface.buffer.opaque ? 0xff000000 : 0;
  return near('y', 'height', y).flatMap((row) =>
    near('x', 'width', x).map((column) => channelsOf(surface.buffer.pixels[rows[row][column]] | opaque)),
  );
}

/** The tree's size, and for each pixel the least and the most that each of its ARGB channels may be. */
export function composeReference(root: ModelSurface, outputScale = 1) {
  const layers = flatten(root, 0, 0);
  const [left, top] = ['x', 'y'].map((axis) => Math.min(...layers.map((layer) => layer[axis])));
  const width = (Math.max(...layers.map((layer) => layer.x + layer.width)) - left) * outputScale;
  const height = (Math.max(...layers.map((layer) => layer.y + layer.height)) - top) * outputScale;
  const rangeAt = (x: number, y: number) => {
    let range = { least: [0, 0, 0, 0], most: [0, 0, 0, 0] };
    for (const layer of layers) {
      const [localX, localY] = [x + (left - layer.x) * outputScale, y + (top - layer.y) * outputScale];
      if (
        localX < 0 ||
        localY < 0 ||
        localX >= layer.width * outputScale ||
        localY >= layer.height * outputScale
      )
        continue;
      const samples = samplesAt(layer, localX, localY, outputScale);
      const over = (below, pick) =>
        below.map((value, channel) =>
          pick(...samples.map((sample) => sample[channel] + (value * (255 - sample[0])) / 255)),
        );
      range = { least: over(range.least, Math.min), most: over(range.most, Math.max) };
    }
    return range;
  };
  return { width, height, rangeAt };
}

/** Describes the first pixel of an image that the reference does not allow. Each blend may round by one. */
export function firstDifference(image, reference, tolerance = 3) {
  if (image.width !== reference.width || image.height !== reference.height)
    return `the size is ${image.width}x${image.height}, not ${reference.width}x${reference.height}`;
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      const [{ least, most }, actual] = [reference.rangeAt(x, y), channelsOf(image.pixel(x, y))];
      if (
        actual.some(
          (value, channel) => value < least[channel] - tolerance || value > most[channel] + tolerance,
        )
      )
        return `${x},${y} is ${actual}, not from ${least.map(Math.round)} to ${most.map(Math.round)}`;
    }
  }
  return null;
}
