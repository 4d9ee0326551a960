import { execFileSync } from 'node:child_process';
import { closeSync } from 'node:fs';
import { packageRoot } from './load-addon';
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
    'currentCore',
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

test('a thread spins for another core until the time is up, and never for its own', () => {
  const start = performance.now();
  system.spinForOtherCore(Int32Array.of(100_000), 2000);
  expect(performance.now() - start).toBeGreaterThanOrEqual(2);
  const script = `const system = require('${packageRoot()}/build/Release/system.node');
    system.spinForOtherCore(Int32Array.of(system.currentCore()), 2e9);
    system.currentCore()`;
  const core = String(system.currentCore());
  const options = { encoding: 'utf8', timeout: 60_000 } as const;
  expect(execFileSync('taskset', ['-c', core, process.execPath, '-p', script], options).trim()).toBe(core);
});
