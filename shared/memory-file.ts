import { closeSync, writeSync } from 'node:fs';
import { system } from '#shared/native/system';

/** A new descriptor from which a client can map `bytes`. */
export function memoryFileOf(name: string, bytes: Uint8Array, sealed = true): number {
  const fd = system.createMemoryFile(name);
  try {
    writeSync(fd, bytes, 0, bytes.length, 0);
    if (sealed) system.sealMemoryFile(fd);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  return fd;
}
