import { Closing } from './closing';

/** Its progress at each time, with those windows. It answers pings until `hangsAt`. */
function follow(steps: [seconds: number, windows: number[]][], hangsAt = Infinity) {
  const closing = new Closing([1], 0);
  return steps.map(([seconds, windows]) => {
    if (seconds < hangsAt) closing.pong(seconds * 1000);
    return closing.progress(windows, seconds * 1000);
  });
}

test('a question may take any time, even if the window was hidden for it', () => {
  expect(
    follow([
      [0.2, []],
      [0.4, [2]],
      [3600, [2]],
      [3601, []],
    ]),
  ).toEqual(['busy', 'asking', 'asking', 'over']);
});

test('a program that hangs is given up after 10 seconds, with a dialog or without', () => {
  for (const windows of [[1], [1, 2]]) expect(follow([[10, windows]], 0)).toEqual(['over']);
});

test('a program that is busy saving has not refused', () => {
  expect(
    follow(
      [
        [1, [1, 2]],
        [9, [1]],
        [10, []],
      ],
      2,
    ),
  ).toEqual(['asking', 'busy', 'over']);
});

test('a window that stays without a dialog has refused after 30 seconds', () => {
  expect(
    follow([
      [29, [1]],
      [30, [1]],
    ]),
  ).toEqual(['busy', 'refused']);
});
