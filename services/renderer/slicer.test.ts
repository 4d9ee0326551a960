import fc from 'fast-check';
import { areaOf, regionOf, uniteAll } from '#shared/geometry/region';
import { Slicer } from './slicer';
import { visiblePartsOf } from './visibility';

const whole = { x: 0, y: 0, width: 4000, height: 4000 };
const translucent = (area) => ({ area, opaque: [] });

function createSlicer(layers) {
  const [roundTrips, slices] = [[], []];
  const slicer = new Slicer({ roundTrip: (then) => roundTrips.push(then) });
  const window = { layers, paintSlice: (region) => slices.push(region) };
  return { slicer, window, slices, answer: () => roundTrips.shift()() };
}

test('eight layers of a 4K screen, and any number under an opaque one, are painted at once', () => {
  const screen = { ...whole, width: 3840, height: 2160 };
  const cover = { area: screen, opaque: regionOf(screen) };
  for (const layers of [
    Array(8).fill(translucent(screen)),
    [...Array(99).fill(translucent(screen)), cover],
  ]) {
    const { slicer, window } = createSlicer(layers);
    expect(slicer.takes(window, regionOf(screen))).toBe(false);
  }
});

test('a costly painting goes a small slice for each round trip, wherever its cost lies, and only then counts as sent', () => {
  const stripe = fc.record({ y: fc.nat(3000), height: fc.integer({ min: 60, max: 1000 }) });
  const property = fc.property(stripe, (rows) => {
    const layers = [translucent(whole), ...Array(300).fill(translucent({ ...whole, ...rows }))];
    const { slicer, window, slices, answer } = createSlicer(layers);
    let isSent = false;
    expect(slicer.takes(window, regionOf(whole))).toBe(true);
    slicer.afterwards(() => (isSent = true));
    for (let count = 1; !isSent; count++) {
      answer();
      expect(slices).toHaveLength(count);
    }
    const costs = slices.map((slice) =>
      visiblePartsOf(layers, slice).reduce((sum, { region }) => sum + areaOf(region), 0),
    );
    expect(Math.max(...costs)).toBeLessThanOrEqual(1 << 24);
    expect(uniteAll(slices)).toEqual(regionOf(whole));
  });
  fc.assert(property, { seed: 5, numRuns: 20 });
});
