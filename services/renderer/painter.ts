import type { Point, Rect } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import type { Dmabuf, DmabufSupport } from '#shared/messages/dmabuf';
import type { BufferStorage, ContentUpdate, Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';

/** When a frame should appear: in order with other requests, or as suits a window that may be scanned out. */
export type Timing = 'now' | 'atRefresh' | 'tearing';

/** A window to paint in. `area` is the part of the stage at its corner. Regions are in stage coordinates. */
export interface Canvas {
  /** Changes all of `region` with one request, so that nobody sees half of a frame. */
  paint(layers: readonly Layer[], region: Region, area: Rect, backdrop: boolean, timing: Timing): void;
  /** Sets the window's shape to the pixels of `region` that are at least half opaque. */
  cutByAlpha(layers: readonly Layer[], region: Region, area: Rect): void;
  close(): void;
}

/** One way of turning clients' buffers into pixels. It keeps each surface's picture: a copy, or the dma-buf. */
export interface Painter {
  readonly shmFormats: readonly number[];
  readonly dmabufSupport: DmabufSupport | null;
  /** The painter owns `fd`. */
  addPool(pool: Handle, fd: number): void;
  removePool(pool: Handle): void;
  /** The painter owns the descriptors. Returns whether it can show the dma-buf. */
  addDmabuf(image: number, dmabuf: Dmabuf): boolean;
  removeDmabuf(image: number): void;
  /** Begins to read a surface's new buffer. Returns the buffer's pixels that count as changed. */
  update(surface: Handle, storage: BufferStorage, update: ContentUpdate): Region;
  drop(surface: Handle): void;
  /** Ends a frame. Returns the buffers that are free once X has carried out the requests so far. */
  finishFrame(): Handle[];
  openCanvas(window: number, visual: number): Canvas;
  /** Returns a new X cursor. */
  createCursor(layers: readonly Layer[], area: Rect, hotspot: Point): number;
}
