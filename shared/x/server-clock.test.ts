import { unwrapTime } from './server-clock';

const period = 2 ** 32;

test.each([
  ['at first', period - 5, 0, period - 5],
  ['across the wrap', 3, period - 5, period + 3],
  ['after a month of rest', 3, period + 2 ** 30, 2 * period + 3],
  ['a little out of order', 7, period + 9, period + 7],
])('an X time is unwrapped %s', (_, time, previous, expected) => {
  expect(unwrapTime(time, previous)).toBe(expected);
});
