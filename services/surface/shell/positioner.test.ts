import fc from 'fast-check';
import { intersectRects, rect } from '#shared/geometry/rect';
import { placePopup } from './positioner';

const [slideX, slideY, flipX, flipY, resizeX, resizeY] = [1, 2, 4, 8, 16, 32];
const screen = rect(0, 0, 1000, 800);
const menu = (changes) => ({
  size: { width: 200, height: 300 },
  anchorRect: rect(100, 100, 40, 20),
  anchor: { x: -1, y: 1 },
  gravity: { x: 1, y: 1 },
  offset: { x: 0, y: 0 },
  adjustments: 0,
  reactive: false,
  ...changes,
});

test.each([
  ['below the anchor', {}, rect(100, 120, 200, 300)],
  [
    'centred without anchor and gravity',
    { anchor: { x: 0, y: 0 }, gravity: { x: 0, y: 0 } },
    rect(20, -40, 200, 300),
  ],
  [
    'up and left from the top right',
    { anchor: { x: 1, y: -1 }, gravity: { x: -1, y: -1 } },
    rect(-60, -200, 200, 300),
  ],
  ['by its offset', { offset: { x: 7, y: -3 } }, rect(107, 117, 200, 300)],
  ['off the screen if it may not adjust', { anchorRect: rect(900, 700, 40, 20) }, rect(900, 720, 200, 300)],
  [
    'flipped, on each axis apart',
    { anchorRect: rect(100, 700, 40, 20), adjustments: flipX | flipY },
    rect(100, 400, 200, 300),
  ],
  [
    'flipped rather than slid',
    { anchorRect: rect(900, 100, 40, 20), adjustments: flipX | slideX },
    rect(740, 120, 200, 300),
  ],
  [
    'flipped with its offset unchanged',
    { anchorRect: rect(100, 700, 40, 20), offset: { x: 0, y: 5 }, adjustments: flipY },
    rect(100, 405, 200, 300),
  ],
  [
    'unflipped where flipping does not help',
    { size: { width: 200, height: 700 }, adjustments: flipY },
    rect(100, 120, 200, 700),
  ],
  [
    'slid where flipping does not help',
    { size: { width: 200, height: 700 }, adjustments: flipY | slideY },
    rect(100, 100, 200, 700),
  ],
  ['slid in from the left', { gravity: { x: -1, y: 1 }, adjustments: slideX }, rect(0, 120, 200, 300)],
  [
    'slid only until its other edge would leave',
    { size: { width: 200, height: 900 }, adjustments: slideY },
    rect(100, 0, 200, 900),
  ],
  [
    'slid and then resized',
    { size: { width: 200, height: 900 }, adjustments: slideY | resizeY },
    rect(100, 0, 200, 800),
  ],
  [
    'resized where it is',
    { anchorRect: rect(900, 100, 40, 20), adjustments: resizeX },
    rect(900, 120, 100, 300),
  ],
  [
    'at its size if nothing would be left',
    { anchorRect: rect(1100, 100, 40, 20), adjustments: resizeX },
    rect(1100, 120, 200, 300),
  ],
])('a popup goes %s', (_, changes, expected) => {
  expect(placePopup(menu(changes), screen)).toEqual(expected);
});

test('a popup that may slide and resize always ends up on the screen', () => {
  const side = fc.constantFrom(-1, 0, 1);
  const point = fc.record({
    x: fc.integer({ min: -2000, max: 2000 }),
    y: fc.integer({ min: -2000, max: 2000 }),
  });
  const size = fc.record({
    width: fc.integer({ min: 1, max: 1500 }),
    height: fc.integer({ min: 1, max: 1500 }),
  });
  const direction = fc.record({ x: side, y: side });
  const rules = fc.record({
    size,
    offset: point,
    anchor: direction,
    gravity: direction,
    adjustments: fc.nat(63).map((bits) => bits | slideX | slideY | resizeX | resizeY),
  });
  fc.assert(
    fc.property(rules, (changes) => {
      const place = placePopup(menu(changes), screen);
      expect(intersectRects(place, screen)).toEqual(place);
      expect([place.width, place.height]).toEqual([
        Math.min(changes.size.width, 1000),
        Math.min(changes.size.height, 800),
      ]);
    }),
    { seed: 5 },
  );
});
