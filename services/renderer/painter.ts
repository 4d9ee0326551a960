import type { Point, Rect } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import type { Dmabuf, DmabufSupport } from '#shared/messages/dmabuf';
import type { BufferStorage, ContentUpdate, Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { Completion } from './x/present';

/** When a frame should appear: in order with other requests, at the next blank, or by a flip that doesn't wait. */
export type Timing = 'now' | 'atRefresh' | 'tearing';

/** `clientsBuffer` says that the pixmap was the client's own dma-buf. */
export type CompletionListener = (completion: Completion, clientsBuffer: boolean) => void;

/** One change of a window's pixels. Regions are in scene coordinates. */
export interface Painting {
  readonly layers: readonly Layer[];
  readonly region: Region;
  /** The part of the scene at the window's corner. */
  readonly area: Rect;
  /** Black is then behind the layers. */
  readonly fullscreen: boolean;
  readonly timing: Timing;
  readonly completed?: CompletionListener;
}

/** A window to paint in. */
export interface Canvas {
  /** Changes all of the region with one request, so that nobody sees half of a frame. Returns whether `completed` will run. */
  paint(painting: Painting): boolean;
  cutByAlpha(layers: readonly Layer[], cut: AlphaCut): void;
  close(): void;
}

/** What a painter may ask for outside any frame. */
export interface PainterListener {
  /** Buffers have become free, and `finishFrame` will tell which. */
  reportReleases(): void;
  /** For a buffer that X never reads, which need not wait for a round trip. */
  release(buffer: Handle): void;
  dmabufSupportChanged(): void;
  /** `isUploading` may have become false. */
  uploaded(): void;
}

/** One way of turning clients' buffers into pixels. It keeps each surface's picture: a copy, or the dma-buf. */
export interface Painter {
  /** What draws, for the log and for `-check`. */
  readonly description: string;
  readonly shmFormats: readonly number[];
  readonly dmabufSupport: DmabufSupport | null;
  learnDmabufFormats?(): void;
  /** The caller keeps `fd` open until it has removed the pool. */
  addPool(pool: Handle, fd: number): void;
  removePool(pool: Handle): void;
  /** The painter owns the descriptors. Returns whether it can show the dma-buf. */
  addDmabuf(image: number, dmabuf: Dmabuf): boolean;
  removeDmabuf(image: number): void;
  /** Begins to read a layer's new buffer. Returns the buffer's pixels that count as changed. */
  update(layer: Layer, storage: BufferStorage, update: ContentUpdate): Region;
  /** Whether some of their pixels still wait for a slow link. They should not be painted until `uploaded`. */
  isUploading?(layers: readonly Layer[]): boolean;
  /** The layer's buffer may now mean other colours. */
  reinterpret?(layer: Layer): void;
  drop(surface: Handle): void;
  /** Ends a frame. Returns the buffers that are free once X has carried out the requests so far. */
  finishFrame(): Handle[];
  /** `repaint` is for when the window shows something older than the last painting. */
  openCanvas(window: number, visual: number, repaint: () => void): Canvas;
  /** Returns a new X cursor. */
  createCursor(layers: readonly Layer[], area: Rect, hotspot: Point): number;
}

/** A window's shape: all of `kept`, and the pixels of `region` that are at least half opaque. */
export interface AlphaCut {
  readonly region: Region;
  readonly kept: Region;
  /** What the window shows. */
  readonly area: Rect;
  /** Whether the pixels beside the opaque ones stay too. */
  readonly outlined: boolean;
}
