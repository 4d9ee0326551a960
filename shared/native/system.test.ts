import { closeSync } from 'node:fs';
import { system } from './system';

const wrongValues = [undefined, null, NaN, 1.5, 2 ** 40, {}, () => {}, 1n, Symbol()];

test('each call refuses a first argument of the wrong type', () => {
  const takeNone = [
    'createEventFd',
    'createPipe',
    'createPacketPair',
    'trimMemory',
    'createFileSet',
    'descriptorLimit',
    'threadId',
    'startLog',
  ];
  const calls = Object.entries(system).filter(([name]) => !takeNone.includes(name) && name !== 'Watcher');
  expect(calls.length).toBeGreaterThan(20);
  const accepted = calls.filter(([, call]) =>
    wrongValues.some((value) => {
      try {
        call(value, Buffer.alloc(4), 0, 4, []);
        return true;
      } catch {
        return false;
      }
    }),
  );
  expect(accepted.map(([name]) => name)).toEqual([]);
});

test('lengths, lists, paths and callbacks are checked too', () => {
  const fd = system.createEventFd();
  const bytes = Buffer.alloc(4);
  const watcher = new system.Watcher(fd, () => {});
  expect(() => system.receive(fd, bytes, 0, 5, [])).toThrow('not a range of bytes');
  expect(() => system.receive(fd, bytes, -1, 4, [])).toThrow('not a range of bytes');
  expect(() => system.receive(fd, bytes, 0, 4, null)).toThrow('expected an array');
  expect(() => system.send(fd, bytes, 0, 4, [NaN])).toThrow('expected a 32-bit integer');
  expect(() => system.connect(`/${'x'.repeat(200)}`)).toThrow('the path is too long');
  expect(() => system.createMemoryFile('a\0b')).toThrow('without NUL');
  expect(() => new system.Watcher(fd, null)).toThrow('expected a function');
  expect(() => watcher.watch(64)).toThrow('expected readiness bits');
  watcher.close();
  closeSync(fd);
});
