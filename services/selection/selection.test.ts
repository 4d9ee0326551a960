import { Selection } from './selection';

test.each([
  ['just before the wrap', 2 ** 32 - 3, 10],
  ['half of all serials ago', 5, 2 ** 31 + 10],
])('a copy from %s is older than a new event, and newer than the event before it', (_, first, passed) => {
  let serial = first;
  const selection = new Selection('clipboard', () => ++serial >>> 0);
  selection.set({ mimeTypes: [], client: null, send() {}, cancel() {} });
  serial += passed;
  expect([selection.isOlderThan(serial >>> 0), selection.isOlderThan(first)]).toEqual([true, false]);
});
