import { ClientTable } from './client-table';
import { Heartbeats } from './heartbeats';

test("a client's lock stays with a slow holder, and is freed only for one that has ended", () => {
  const memory = ClientTable.allocate();
  const [gateway, input] = (['protocol-gateway', 'input'] as const).map((self) =>
    new ClientTable(memory, self).slot(7),
  );
  const supervisor = new ClientTable(memory, null);
  expect(input.tryLock()).toBe(true);
  expect([gateway.lock(1), gateway.lock(1)]).toEqual([false, false]);
  supervisor.releaseLocksOf('selection');
  expect(gateway.tryLock()).toBe(false);
  supervisor.releaseLocksOf('input');
  expect(gateway.lock(1)).toBe(true);
  expect(input.tryLock()).toBe(false);
  gateway.unlock();
  expect(input.tryLock()).toBe(true);
});

test('serials skip 0 as they wrap, and our own handles stay negative', () => {
  const memory = ClientTable.allocate();
  new Int32Array(memory).set([-2, 0x7fffffff]);
  const table = new ClientTable(memory, 'input');
  expect([table.nextSerial(), table.nextSerial()]).toEqual([0xffffffff, 1]);
  expect([table.nextServerHandle(), table.nextServerHandle()]).toEqual([-(2 ** 31), -1]);
});

test('only messages of the present epoch count, also once epochs have wrapped', () => {
  const slot = new ClientTable(ClientTable.allocate(), 'input').slot(1);
  for (let crashes = 0; crashes < 300; crashes++) {
    const lost = slot.retain();
    slot.forgetInFlight();
    const epoch = slot.retain();
    expect([slot.drainedOrAwait(), slot.release(lost), slot.release(epoch)]).toEqual([false, false, true]);
  }
});

test.each([2 ** 31 - 2, -2])('a heartbeat is odd during a turn and even after it, from %i', (start) => {
  const memory = Heartbeats.allocate();
  new Int32Array(memory).fill(start);
  const heartbeats = new Heartbeats(memory);
  const index = heartbeats.register('input', 1);
  expect(heartbeats.countOf('input')).toBe((start + 2) | 0);
  heartbeats.begin(index);
  expect(heartbeats.countOf('input')).toBe((start + 3) | 0);
});
