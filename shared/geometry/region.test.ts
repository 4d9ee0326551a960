import fc from 'fast-check';
import { rect, rectContains } from './rect';
import {
  areaOf,
  boundsOf,
  coarsen,
  intersect,
  piecesOf,
  rectsOf,
  regionContains,
  regionOfRects,
  subtract,
  unite,
} from './region';

const side = 12;
const place = fc.integer({ min: -2, max: side - 1 });
const rects = fc.array(
  fc.tuple(place, place, fc.nat(8), fc.nat(8)).map(([x, y, width, height]) => rect(x, y, width, height)),
  { maxLength: 6 },
);
const pixels = Array.from({ length: 24 * 24 }, (_, index) => [(index % 24) - 3, Math.floor(index / 24) - 3]);
const inAny = (list, x, y) => list.some((area) => rectContains(area, x, y));

test.each([
  ['unite', unite, (a, b) => a || b],
  ['intersect', intersect, (a, b) => a && b],
  ['subtract', subtract, (a, b) => a && !b],
])(
  '%s agrees with the same operation on pixels, and equal sets are equal arrays',
  (_, operation, onPixels) => {
    fc.assert(
      fc.property(rects, rects, (a, b) => {
        const result = operation(regionOfRects(a), regionOfRects(b));
        const expected = pixels.filter(([x, y]) => onPixels(inAny(a, x, y), inAny(b, x, y)));
        expect(pixels.filter(([x, y]) => regionContains(result, x, y))).toEqual(expected);
        expect(areaOf(result)).toBe(expected.length);
        expect(result).toEqual(regionOfRects(expected.map(([x, y]) => rect(x, y, 1, 1))));
      }),
      { seed: 1, numRuns: 200 },
    );
  },
);

test('no combination has more boxes than its regions have pieces, and a coarse union covers the exact one', () => {
  fc.assert(
    fc.property(rects, rects, rects, (...lists) => {
      const [a, b, c] = lists.map((list) => regionOfRects(list));
      for (const result of [subtract(unite(a, b), c), unite(intersect(a, b), c)])
        expect(result.length / 4).toBeLessThanOrEqual(piecesOf([a, b, c]));
      const coarse = regionOfRects(lists.flat(), 3);
      expect(coarse.length / 4).toBeLessThanOrEqual(3);
      expect(subtract(regionOfRects(lists.flat()), coarse)).toEqual([]);
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('a frame is four boxes in YX-banded order', () => {
  const frame = subtract(regionOfRects([rect(0, 0, 10, 10)]), regionOfRects([rect(2, 3, 4, 5)]));
  expect(rectsOf(frame)).toEqual([rect(0, 0, 10, 3), rect(0, 3, 2, 5), rect(6, 3, 4, 5), rect(0, 8, 10, 2)]);
  expect(boundsOf(frame)).toEqual(rect(0, 0, 10, 10));
  expect(coarsen(frame, 4)).toBe(frame);
  expect(rectsOf(coarsen(frame, 3))).toEqual([rect(0, 0, 10, 10)]);
});
