import { closeSync } from 'node:fs';
import type { Client } from '#shared/wayland/client';
import { limits } from '../limits';
import { Quota } from '#shared/wayland/quota';

const quota = new Quota(limits.gpuDescriptors, 'dma-buf planes and fences');

/** Counts a descriptor against its client's limit. It is closed if `check` throws, or if it is one too many. */
export function keepCharged(client: Client, fd: number, check: () => void): void {
  try {
    check();
    quota.charge(client, 1);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

export function closeCharged(client: Client, fd: number): void {
  closeSync(fd);
  quota.charge(client, -1);
}
