import fc from 'fast-check';
import { rect } from '#shared/geometry/rect';
import { rectsOf, regionOf } from '#shared/geometry/region';
import { DamageHistory } from './damage-history';

const width = 12;
const whole = regionOf(rect(0, 0, width, 1));

test('whichever buffer the driver hands out, it ends up with the whole picture', () => {
  const frame = fc.record({
    buffer: fc.nat(5),
    x: fc.nat(width - 3),
    length: fc.integer({ min: 1, max: 3 }),
  });
  fc.assert(
    fc.property(fc.array(frame, { maxLength: 30, size: 'max' }), (frames) => {
      const history = new DamageHistory();
      const picture = Array(width).fill('blank');
      const buffers = [];
      frames.forEach(({ buffer, x, length }, now) => {
        const { pixels = Array(width).fill('garbage'), shownAt = now } = buffers[buffer] ?? {};
        picture.fill(now, x, x + length);
        for (const box of rectsOf(history.advance(regionOf(rect(x, 0, length, 1)), now - shownAt, whole)))
          pixels.splice(box.x, box.width, ...picture.slice(box.x, box.x + box.width));
        buffers[buffer] = { pixels, shownAt: now };
        expect(pixels).toEqual(picture);
      });
    }),
    { seed: 1 },
  );
});

test('the buffer of the last frame needs only the new damage', () => {
  const history = new DamageHistory();
  history.advance(whole, 0, whole);
  expect(history.advance(regionOf(rect(3, 0, 1, 1)), 1, whole)).toEqual(regionOf(rect(3, 0, 1, 1)));
});
