import { Sensor } from './sensor';

test.each([
  [-64, 63, 0, 0],
  [-64, 63, -30, -30],
  [-64, 64, 64, 64],
  [-64, 64, 900, 64],
  [0, 128, 96, 32],
])('on a tilt axis from %i to %i, %i is %i degrees', (min, max, value, degrees) => {
  expect(new Sensor({ min, max, value }).degrees).toBe(degrees);
});

test('an event that leaves the axis out keeps its value', () => {
  const sensor = new Sensor({ min: 10, max: 20, value: 10 });
  expect([20, NaN].map((value) => sensor.read({ axis: () => value }))).toEqual([true, false]);
  expect(sensor.level).toBe(65535);
});
