import fc from 'fast-check';
import { origin, rect } from '#shared/geometry/rect';
import { createImage, crop } from './image';
import { editsBetween } from './image-diff';

const noise = (x, y) => (Math.imul(Math.imul(x + 7, 0x85ebca6b) ^ (y * 977), 0x9e3779b1) >>> 1) + 1;

function imageOf(width, height, pixelAt) {
  const pixels = Uint32Array.from({ length: width * height }, (_, at) =>
    pixelAt(at % width, Math.floor(at / width)),
  );
  return { width, height, pixels };
}

/** Carries out an edit as X would. */
function apply(server, edit) {
  const { x, y, width, height } = edit.area;
  const before = server.pixels.slice();
  const source = {
    fill: () => edit.pixel,
    put: (column, row) => edit.image.pixels[row * width + column],
    copy: (column, row) => before[(edit.from.y + row) * server.width + edit.from.x + column],
  }[edit.kind];
  for (const corner of [edit.area, edit.from ?? edit.area]) {
    const margins = [corner.x, corner.y, server.width - corner.x - width, server.height - corner.y - height];
    if (Math.min(...margins) < 0) throw new Error('an edit reaches beyond the pixmap');
  }
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++)
      server.pixels[(y + row) * server.width + x + column] = source(column, row);
}

const same = (a, b) => Buffer.from(a.pixels.buffer).equals(Buffer.from(b.pixels.buffer));
const pixelsPut = (edits) =>
  edits.filter(({ kind }) => kind === 'put').reduce((sum, { area }) => sum + area.width * area.height, 0);

test('the edits give the server exactly the new picture, and the shadow is right wherever they stop', () => {
  const [width, height] = [150, 90];
  const box = fc
    .tuple(fc.nat(width - 1), fc.nat(height - 1), fc.nat(width), fc.nat(height))
    .map(([x, y, w, h]) => rect(x, y, Math.min(w + 1, width - x), Math.min(h + 1, height - y)));
  const area = fc.oneof(box, fc.constant(rect(0, 0, width, height)), fc.constant(rect(9, 5, 133, 70)));
  const stroke = fc.record({
    kind: fc.constantFrom('flat', 'noise', 'rows', 'specks', 'down', 'across'),
    area,
    value: fc.integer({ min: -20, max: 20 }),
  });
  const frame = fc.record({
    area,
    strokes: fc.array(stroke, { maxLength: 3 }),
    stopAfter: fc.option(fc.nat(5), { nil: Infinity, freq: 2 }),
  });
  const kindsSeen = new Set();
  fc.assert(
    fc.property(fc.array(frame, { minLength: 2, maxLength: 6 }), (frames) => {
      const shadow = createImage({ width, height });
      const server = createImage({ width, height });
      for (const { area, strokes, stopAfter } of frames) {
        let wanted = server;
        for (const { kind, area: inner, value } of strokes) {
          const { pixels } = wanted;
          const old = (x, y) => pixels[y * width + x] ?? 0;
          const paint = {
            flat: () => value,
            noise: (x, y) => noise(x + value, y),
            rows: (_, y) => (y >> 1) * value,
            specks: (x, y) => (noise(x, y + value) % 97 ? old(x, y) : value),
            down: (x, y) => old(x, y + value),
            across: (x, y) => old(x + value, y),
          }[kind];
          const inside = (x, y) =>
            [area, inner].every((r) => x >= r.x && y >= r.y && x < r.x + r.width && y < r.y + r.height);
          wanted = imageOf(width, height, (x, y) => (inside(x, y) ? paint(x, y) : old(x, y)));
        }
        let count = 0;
        for (const edit of editsBetween(shadow, area, crop(wanted, area))) {
          apply(server, edit);
          kindsSeen.add(edit.kind);
          if (++count > stopAfter) break;
        }
        expect(same(server, shadow)).toBe(true);
        if (count <= stopAfter) expect(same(server, wanted)).toBe(true);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
  expect([...kindsSeen].sort()).toEqual(['copy', 'fill', 'put']);
});

describe('what is sent', () => {
  const editsFor = (before, after) => [
    ...editsBetween(imageOf(320, 200, before), origin, imageOf(320, 200, after)),
  ];

  test('nothing for the same picture', () => {
    expect(editsFor(noise, noise)).toEqual([]);
  });

  test('only the pixel that changed', () => {
    expect(editsFor(noise, (x, y) => (x === 99 && y === 50 ? 0 : noise(x, y)))).toEqual([
      { kind: 'fill', area: rect(99, 50, 1, 1), pixel: 0 },
    ]);
  });

  test('no pixels for a flat area or a vertical gradient', () => {
    expect(pixelsPut(editsFor(noise, () => 0))).toBe(0);
    expect(pixelsPut(editsFor(noise, (_, y) => y))).toBe(0);
  });

  test.each([
    [0, 13],
    [0, -13],
    [13, 0],
    [-13, 0],
  ])('only what a scroll by %d, %d brings in', (dx, dy) => {
    const edits = editsFor(noise, (x, y) => noise(x + dx, y + dy));
    expect(pixelsPut(edits)).toBeLessThanOrEqual(Math.abs(dx * 200 + dy * 320));
  });

  test('nor a side bar that stays behind', () => {
    const edits = editsFor(noise, (x, y) => noise(x, x < 64 ? y : y + 13));
    expect(pixelsPut(edits)).toBeLessThanOrEqual(13 * 256);
  });
});
