import { loadAddon } from './load-addon';
import type { Readiness } from './system';

interface Drm {
  isSyncFile(fd: number): boolean;
  /** Asks without waiting. A signalled fence is readable. A dma-buf is once nothing writes it, and writable once nothing uses it. */
  isReady(fd: number, readiness: Readiness.readable | Readiness.writable): boolean;
  /** Whoever opens a device that has no master becomes it, and this gives that up. Returns -1 on failure. */
  openWithoutMaster(path: string): number;
  /** As the kernel last saw it: this doesn't probe. */
  isConnected(fd: number, connector: number): boolean;
}

let addon: Drm | undefined;

/** The first call loads libdrm. */
export function drm(): Drm {
  return (addon ??= loadAddon<Drm>('drm'));
}
