import { EventWriter } from './event-writer';

test('an event that was never ended leaves no trace', () => {
  const target = { clientId: 1, handle: 7, wireId: 3, key: 0 };
  const events = new EventWriter();
  events.begin(target, 1).int(10).end();
  events.begin(target, 2).object(target).int(20);
  events.begin(target, 3).end();
  events.begin(target, 4);
  events.dropUnfinished();
  expect([...events.words.subarray(0, events.length)]).toEqual([7, (12 << 16) | 1, 10, 7, (8 << 16) | 3]);
});
