import { readTimings, timeToDeadline, toOwnClock } from './compositor-timing';

test('a presentation time is the drawing time plus its offset, and the next frame starts a delay after it', () => {
  const { presentation, cadence } = readTimings([8, 0, 9000, 10000, 2000], 500_000, 16667);
  expect(presentation).toEqual({
    microseconds: 509_000,
    refreshNanoseconds: 10_000_000,
    sequence: 0,
    flags: 1,
  });
  expect(cadence).toEqual({ start: 511_000, interval: 10000 });
});

test('unknown timings claim no vsync, and fall back on the monitor and the drawing time', () => {
  const { presentation, cadence } = readTimings([8, 0, 0, 0, 0x80000000], 500_000, 16000);
  expect(presentation).toEqual({
    microseconds: 500_000,
    refreshNanoseconds: 16_000_000,
    sequence: 0,
    flags: 0,
  });
  expect(cadence).toEqual({ start: 500_000, interval: 16000 });
});

test.each([
  [503_000, 5000],
  [533_000, 5000],
  [509_000, 0],
  [497_000, 1000],
])('at %i the deadline, 2 ms before a frame, is %i away', (now, expected) => {
  expect(timeToDeadline({ start: 500_000, interval: 10000 }, now)).toBe(expected);
});

test("timestamps wrap after 49 days, and another machine's are not believed", () => {
  const period = 2 ** 32 * 1000;
  expect(toOwnClock(7000, period + 9000)).toBe(period + 7000);
  expect(toOwnClock(123_000_000, 9_000_000)).toBe(9_000_000);
});
