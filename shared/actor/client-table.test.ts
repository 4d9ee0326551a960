import { ClientTable } from './client-table';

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
