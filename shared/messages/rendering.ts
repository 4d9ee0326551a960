import { channel } from '#shared/actor/channel';
import type { ColorRepresentation } from '#shared/color-representation';
import type { BufferView } from '#shared/geometry/buffer-mapping';
import type { Point, Rect, Size } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import type { Handle } from '#shared/wire/ref';
import type { Dmabuf, DmabufSupport } from './dmabuf';
import { drawnCodec, frameCodec, presentedCodec, refreshedCodec } from './rendering-codecs';

// A scene is one surface tree. Its coordinates are X pixels from the root surface's corner.
// A window is an X window that shows a part of a scene.

export interface ShmStorage extends Size {
  readonly kind: 'shm';
  readonly pool: Handle;
  readonly offset: number;
  readonly stride: number;
  readonly format: number;
}

export interface SolidStorage extends Size {
  readonly kind: 'solid';
  /** Premultiplied red, green, blue and alpha, each up to 0xffff. */
  readonly colour: readonly [number, number, number, number];
}

export interface DmabufStorage extends Size {
  readonly kind: 'dmabuf';
  readonly image: number;
}

export type BufferStorage = ShmStorage | SolidStorage | DmabufStorage;

/** New pixels for a surface. The renderer reports the buffer as released once for each update. */
export interface ContentUpdate {
  /** Its surface's place among the layers. */
  readonly layer: number;
  readonly buffer: Handle;
  /** In buffer pixels. */
  readonly damage: Region;
  /** Whether the client has another buffer to draw in, and so loses nothing if this one is kept briefly. */
  readonly clientHasSpare: boolean;
}

/** A mapped surface. */
export interface Layer {
  readonly surface: Handle;
  readonly area: Rect;
  readonly view: BufferView;
  /** Whether to interpolate between the buffer's pixels. */
  readonly smooth: boolean;
  /** In scene coordinates. */
  readonly opaque: Region;
  /** From 0 to 1. It multiplies each pixel. */
  readonly alpha: number;
  readonly color: ColorRepresentation;
}

export interface Frame {
  readonly scene: number;
  readonly number: number;
  /** Bottom first. Null if they are as in the last frame. */
  readonly layers: readonly Layer[] | null;
  readonly updates: readonly ContentUpdate[];
  /** Whether something waits for `drawn`. If not, that may come with the refresh, which saves two wake-ups. */
  readonly awaited: boolean;
  /** Whether the client would rather tear than wait. */
  readonly mayTear: boolean;
}

/** A window manager's `_NET_WM_SYNC_REQUEST`. */
export interface SyncRequest {
  readonly high: number;
  readonly low: number;
  readonly extended: boolean;
}

export interface RenderWindowKind {
  /** Its X visual. */
  readonly visual: number;
  /** Whether the window manager handles the window, and so may synchronize with it. */
  readonly managed: boolean;
}

/** The properties that must change in step with the pixels. All are lists of 32-bit values. */
export type RenderWindowProperty =
  | 'WM_NORMAL_HINTS'
  | '_GTK_FRAME_EXTENTS'
  | '_NET_WM_OPAQUE_REGION'
  | '_NET_WM_BYPASS_COMPOSITOR'
  | '_VARIABLE_REFRESH';

/** What the window looks like. Regions are in the window's coordinates. */
export interface RenderWindowState {
  /** The part of the scene that the window shows. */
  readonly area: Rect;
  /** Black, and not the desktop, then shows through, and frames are flipped where X can. */
  readonly fullscreen: boolean;
  /** Whether it is fullscreen, visible and focused, so that no other managed window lies over it. */
  readonly inFront: boolean;
  /**
   * Stands in for a compositing manager: pixels that are mostly transparent are cut out of the window.
   * A managed window keeps what it draws where it takes input, so that a translucent terminal stays whole.
   */
  readonly cutByAlpha: boolean;
  /** Where a managed window is cut by alpha all the same. */
  readonly alwaysCut: Region;
  /** Whether the cut leaves one pixel of the shadow, which is dark, all around. */
  readonly outlined: boolean;
  /** Whether what the cut leaves gets its full colour, where it would be as dark as it is transparent. */
  readonly solid: boolean;
  /** Null is the whole window. */
  readonly shape: Region | null;
  readonly inputShape: Region | null;
  readonly properties: Readonly<Partial<Record<RenderWindowProperty, readonly number[]>>>;
}

/** What to ask of X, once. */
export interface RenderWindowRequests {
  readonly moveTo?: Point;
  readonly resizeTo?: Size;
  /** The frame is the one that this request waits for. */
  readonly answer?: SyncRequest;
}

export function mergeRequests(
  earlier: RenderWindowRequests,
  later: RenderWindowRequests,
): RenderWindowRequests {
  return {
    moveTo: later.moveTo ?? earlier.moveTo,
    resizeTo: later.resizeTo ?? earlier.resizeTo,
    answer: later.answer ?? earlier.answer,
  };
}

export interface Pacing {
  /** The monitor that shows most of the scene, on the root window. */
  readonly monitor: Rect;
  /** Of that monitor, in millihertz. */
  readonly refresh: number;
  /** Nobody sees the scene, so its clock runs slowly. */
  readonly hidden: boolean;
  readonly composited: boolean;
  /** Whether a compositing manager that sends `_NET_WM_FRAME_DRAWN` runs. */
  readonly compositorReports: boolean;
}

/** From surface to the renderer. Changes to windows and cursors take effect with the scene's next frame. */
export interface Rendering {
  /** The renderer owns `fd`. */
  addPool(pool: Handle, fd: number): void;
  removePool(pool: Handle): void;
  /** For support that is not complete. Another `rendererReady` follows. */
  learnDmabufFormats(): void;
  /** The renderer owns the descriptors, and answers with `imported`. */
  addDmabuf(image: number, dmabuf: Dmabuf): void;
  removeDmabuf(image: number): void;
  addBuffer(buffer: Handle, storage: BufferStorage): void;
  removeBuffer(buffer: Handle): void;
  /** Forgets a surface's pixels. */
  dropContent(surface: Handle): void;

  /** Also creates the scene. */
  setPacing(scene: number, pacing: Pacing): void;
  removeScene(scene: number): void;
  addWindow(scene: number, window: number, kind: RenderWindowKind): void;
  changeWindow(window: number, state: RenderWindowState, requests: RenderWindowRequests): void;
  removeWindow(window: number): void;
  /** Makes an X cursor of `area` whenever it changes, and hands it to input. */
  showAsCursor(scene: number, surface: Handle, area: Rect, hotspot: Point): void;
  frame(frame: Frame): void;
}

/** When a refresh happened, in the terms of `wp_presentation_feedback.presented`. */
export interface Presentation {
  readonly microseconds: number;
  readonly refreshNanoseconds: number;
  readonly sequence: number;
  readonly flags: number;
}

/** From the renderer to surface. */
export interface RenderResults {
  /** Sent at the start, and whenever the renderer learns more. */
  rendererReady(shmFormats: readonly number[], dmabufSupport: DmabufSupport | null): void;
  imported(image: number, succeeded: boolean): void;
  /** X has the frame. If `open`, another one can still make it into the same refresh. */
  drawn(scene: number, frame: number, open: boolean, releasedBuffers: readonly Handle[]): void;
  released(buffers: readonly Handle[]): void;
  /** The refresh for the frames up to this one has begun, so it is time to draw the next. */
  refreshed(scene: number, frame: number): void;
  /** Follows `refreshed`, once the time is known. Null says that nobody saw them. */
  presented(scene: number, frame: number, presentation: Presentation | null): void;
}

/** From the bridge, which gets the compositing manager's messages, to the renderer. */
export interface CompositorReports {
  frameDrawn(window: number, data: readonly number[]): void;
  frameTimings(window: number, data: readonly number[]): void;
}

export const rendering = channel<Rendering>('renderer', 'rendering', {
  barrier: false,
  codecs: { frame: frameCodec },
});
export const renderResults = channel<RenderResults>('surface', 'render-results', {
  codecs: { drawn: drawnCodec, refreshed: refreshedCodec, presented: presentedCodec },
});
export const compositorReports = channel<CompositorReports>('renderer', 'compositor-reports');
