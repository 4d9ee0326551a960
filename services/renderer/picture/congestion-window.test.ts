import { CongestionWindow } from './congestion-window';

/** Sends frames through a simulated link for 20 seconds, and describes the last 10. */
function simulate(megabitsAt: (now: number) => number, roundTrip: number, frameBytes: number) {
  const window = new CongestionWindow();
  const answers = [];
  let [left, freeAt, longestQueue, busy, waiting] = [0, 0, 0, 0, 0];
  for (let now = 0; now < 20_000; now++) {
    for (; answers[0] <= now; answers.shift()) window.confirmed(now);
    if (left === 0 && answers.length === 0) left = frameBytes;
    while (left > 0 && window.opensAt <= now) {
      const bytes = Math.min(left, window.sliceBytes);
      left -= bytes;
      window.sent(bytes, left > 0, now);
      freeAt = Math.max(freeAt, now) + bytes / (megabitsAt(now) * 125);
      answers.push(freeAt + roundTrip);
    }
    if (now < 10_000) continue;
    longestQueue = Math.max(longestQueue, freeAt - now);
    if (left > 0) waiting++;
    if (left > 0 && freeAt > now) busy++;
  }
  return { longestQueue, use: busy / waiting };
}

test.each([
  [20, 60, 1e6],
  [20, 60, 1e9],
  [20, 5, 1e6],
  [5, 150, 1e6],
  [200, 60, 8e6],
  [1000, 1, 8e6],
])(
  '%d Mbit/s with round trips of %d ms stays busy with frames of %d bytes, and queues little',
  (rate, roundTrip, bytes) => {
    const { longestQueue, use } = simulate(() => rate, roundTrip, bytes);
    expect(use).toBeGreaterThan(0.9);
    expect(longestQueue).toBeLessThan(Math.max(30, roundTrip * 0.75));
  },
);

test('it follows a link that slows down or speeds up', () => {
  expect(simulate((now) => (now < 5000 ? 200 : 20), 60, 1e6).longestQueue).toBeLessThan(45);
  expect(simulate((now) => (now < 5000 ? 5 : 100), 60, 4e6).use).toBeGreaterThan(0.9);
});
