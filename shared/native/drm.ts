import { loadAddon } from './load-addon';
import type { Readiness } from './system';

export interface Allocation {
  /** A dma-buf. */
  readonly fd: number;
  readonly stride: number;
  readonly modifier: bigint;
}

interface Drm {
  /** A buffer on the GPU that holds `pixels`, which have four bytes each. This loads the graphics driver. */
  allocate(device: number, width: number, height: number, linear: boolean, pixels: Buffer): Allocation;
  isSyncFile(fd: number): boolean;
  /** The fences that a dma-buf has now, as a sync_file: its writers', or its readers' too. -1 before Linux 6.0. */
  exportSyncFile(dmabuf: number, withReaders: boolean): number;
  countPendingFences(syncFile: number): number;
  /** The path of a device's render node, or of its primary node if it has none. */
  nodeOf(device: number): string | null;
  /** Whether the device has timelines, and the kernel can report a point on an eventfd. */
  hasTimelines(device: number): boolean;
  /** Returns a handle, or 0 if `fd` is no syncobj. The caller keeps `fd`. */
  importTimeline(device: number, fd: number): number;
  destroyTimeline(device: number, timeline: number): void;
  signalPoint(device: number, timeline: number, point: bigint): void;
  /** Makes the eventfd readable once the point has signalled. */
  notifyAtPoint(device: number, timeline: number, point: bigint, eventFd: number): void;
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
