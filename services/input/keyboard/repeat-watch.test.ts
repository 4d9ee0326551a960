import { RepeatWatch } from './repeat-watch';

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

test("a key is released before a client repeats it, unless X's repeats come, and is pressed again when they do", () => {
  const release = jest.fn();
  const watch = new RepeatWatch(release);
  const { delay } = watch.follow({ delay: 600, rate: 25, keys: new Uint8Array(32).fill(0xff) });
  expect(watch.hear(38, true, 0)).toBe(false);
  jest.advanceTimersByTime(delay - 1);
  expect(release).toHaveBeenCalledTimes(1);
  expect(watch.hear(38, true, 600)).toBe(true);
  for (let repeat = 0; repeat < 50; repeat++) {
    jest.advanceTimersByTime(40);
    expect(watch.hear(38, true, 640 + repeat * 40)).toBe(false);
  }
  watch.hear(38, false, 3000);
  jest.runAllTimers();
  expect(release).toHaveBeenCalledTimes(1);
});
