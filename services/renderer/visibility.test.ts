import { untagged } from '#shared/color-representation';
import { rect } from '#shared/geometry/rect';
import { rectsOf, regionOf } from '#shared/geometry/region';
import { damageBetween, visiblePartsOf } from './visibility';

function layer(surface, area, opaque = []) {
  const view = { bufferSize: area, transform: 0, source: rect(0, 0, area.width, area.height) };
  return { surface, area, view, smooth: false, opaque, color: untagged };
}

const bottom = layer(1, rect(0, 0, 100, 100));
const cover = layer(2, rect(0, 0, 100, 60), regionOf(rect(0, 0, 100, 50)));

test('what an opaque layer covers is not drawn', () => {
  const shown = (area) =>
    visiblePartsOf([bottom, cover], regionOf(area)).map((part) => [
      part.layer.surface,
      rectsOf(part.region),
      part.opaque,
    ]);
  expect(shown(rect(10, 10, 20, 20))).toEqual([[2, [rect(10, 10, 20, 20)], true]]);
  expect(shown(rect(10, 40, 20, 30))).toEqual([
    [1, [rect(10, 50, 20, 20)], false],
    [2, [rect(10, 40, 20, 20)], false],
  ]);
});

test('an unchanged scene has no damage, and a moved layer damages only its two places', () => {
  const [before, after] = [layer(3, rect(10, 70, 5, 5)), layer(3, rect(30, 70, 5, 5))];
  expect(damageBetween([bottom, before], [bottom, before], [[], []])).toEqual([]);
  expect(rectsOf(damageBetween([bottom, before], [bottom, after], [[], []]))).toEqual([
    before.area,
    after.area,
  ]);
});
