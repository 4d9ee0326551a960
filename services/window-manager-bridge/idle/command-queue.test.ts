import { setImmediate as settle } from 'node:timers/promises';
import { CommandQueue } from './command-queue';

/** What runs if all of `purposes` are added while the first is still running. */
async function runsOf(purposes) {
  const runs = [];
  const queue = new CommandQueue(async ({ purpose }) => void runs.push(purpose));
  for (const purpose of purposes) queue.add({ purpose, text: purpose });
  await settle();
  return runs;
}

test('interval commands do not pile up behind a slow command, or run after the end', async () => {
  expect(await runsOf(['inhibit', 'interval', 'interval', 'interval'])).toEqual(['inhibit', 'interval']);
  expect(await runsOf(['inhibit', 'interval', 'deinhibit'])).toEqual(['inhibit', 'deinhibit']);
});

test.each([1000, 1001])('%i quick changes run a few commands, in turn, and end right', async (count) => {
  const changes = Array.from({ length: count }, (_, index) => (index % 2 ? 'deinhibit' : 'inhibit'));
  const runs = await runsOf(changes);
  expect(runs.length).toBeLessThan(20);
  expect(runs).toEqual(changes.slice(0, runs.length));
  expect(runs.at(-1)).toBe(changes.at(-1));
});
