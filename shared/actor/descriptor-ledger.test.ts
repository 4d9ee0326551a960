import { closeSync, fstatSync } from 'node:fs';
import { onCleanUp } from '#test/harness/lifetime';
import { system } from '../native/system';
import { DescriptorLedger } from './descriptor-ledger';

function createLedger() {
  const parts = DescriptorLedger.allocate();
  onCleanUp(() => closeSync(parts.anonymousFiles));
  return new DescriptorLedger(parts, 'surface');
}

describe.each([
  ['an eventfd', () => system.createEventFd()],
  ['a memory file', () => system.createMemoryFile('test')],
])('%s', (_, open) => {
  test('is closed when its owner has died', () => {
    const [ledger, fd] = [createLedger(), open()];
    ledger.assign(fd, 'renderer');
    ledger.closeAllOf('input');
    expect(() => fstatSync(fd)).not.toThrow();
    ledger.closeAllOf('renderer');
    expect(() => fstatSync(fd)).toThrow(/EBADF/);
  });

  test('is left open if it only has the number of one that the owner had closed', () => {
    const [ledger, fd, other] = [createLedger(), open(), open()];
    const clientsCopy = system.duplicate(fd);
    ledger.assign(fd, 'renderer');
    system.replaceDescriptor(fd, other);
    ledger.closeAllOf('renderer');
    expect(() => fstatSync(fd)).not.toThrow();
    [fd, other, clientsCopy].forEach((one) => closeSync(one));
  });
});
