import { WordReader, WordWriter } from '#shared/wire/words';
import { EventQueue } from './event-queue';
import { Handles } from './object-table';

test('handles begin again at 1, and skip those that live', () => {
  const handles = Object.assign(new Handles(), { last: 0x7ffffffe });
  handles.objects.add(1, {});
  expect([handles.next(), handles.next()]).toEqual([0x7fffffff, 2]);
});

test.each([2 ** 31 - 1, -1])('batches of events wait for their turn as tickets wrap from %i', (first) => {
  const order = [];
  const translateBatch = (batch) => order.push(batch.int());
  const queue = Object.assign(new EventQueue(null, null), { nextTicket: first, translateBatch });
  for (const index of [2, 1, 0, 3]) {
    const words = new WordWriter().int(first + index).int(index);
    queue.accept(Object.assign(new WordReader(words), { end: 2 }));
  }
  expect(order).toEqual([0, 1, 2, 3]);
});
