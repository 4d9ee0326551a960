import { rect } from '#shared/geometry/rect';
import { noMargins, withMargins } from './size-hints';
import { floating, Sizing } from './sizing';

const monitor = { area: rect(0, 0, 1920, 1080), workArea: rect(0, 0, 1920, 1050) };
const shadow = [20, 20, 10, 30];
const size = (width, height) => ({ width, height });

/** A window that the client has drawn at 400 by 300, and that X has mapped. */
function mapped(margins = noMargins, scale = 1) {
  const sizing = new Sizing();
  const needed = (geometry, around) =>
    withMargins(size(Math.round(geometry.width * scale), Math.round(geometry.height * scale)), around);
  const draw = (geometry, around = margins, free = 'answered') =>
    sizing.clientDrew(geometry, needed(geometry, around), around, scale, free);
  const report = ({ width, height }, state = {}, x = 0, y = 0) => {
    sizing.windowChanged({ ...floating, ...state, area: rect(x, y, width, height) }, monitor, scale);
    return sizing.takeNews() ? sizing.offered : 'no news';
  };
  expect(report(draw(size(400, 300)))).toBe('no news');
  return { draw, report };
}

test("late echoes of the client's own sizes are not sent back to it", () => {
  const { draw, report } = mapped();
  expect([draw(size(500, 300)), draw(size(600, 300))]).toEqual([size(500, 300), size(600, 300)]);
  expect([report(size(500, 300)), report(size(600, 300))]).toEqual(['no news', 'no news']);
});

test('a client that obeys causes no request, and one that rounds the size causes one', () => {
  const { draw, report } = mapped();
  expect(report(size(803, 605))).toEqual(size(803, 605));
  expect(draw(size(803, 605))).toBeNull();
  expect([draw(size(800, 600)), draw(size(800, 600))]).toEqual([size(800, 600), null]);
});

test('at a fractional scale, a size that only rounds differently is left alone', () => {
  const { draw, report } = mapped(noMargins, 1.5);
  expect(report(size(802, 601))).toEqual(size(535, 401));
  expect(draw(size(535, 401))).toBeNull();
});

test.each([
  ['with the shadow', size(440, 340)],
  ['without the shadow', size(400, 300)],
])('a window that is restored %s gets its geometry back', (_, restored) => {
  const { draw, report } = mapped(shadow);
  expect(report(size(1960, 1090), { maximized: true }, -20, -10)).toEqual(size(1920, 1050));
  draw(size(1920, 1050), noMargins, 'none');
  expect(report(restored)).toEqual(size(400, 300));
});
