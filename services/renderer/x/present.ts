import type { Region } from '#shared/geometry/region';
import type { Vblank } from '../clock/vblank-tracker';
import type { Xcb } from '../native/xcb';
import { card16, card32, card64, eventBytes } from './event';
import { rectanglesOf } from './requests';

export enum PresentOption {
  none = 0,
  async = 1,
  copy = 2,
}

enum EventType {
  complete = 1,
  idle = 2,
}

const completeMask = 2;
const idleMask = 4;
const pixmapKind = 0;
const none = 0;
/** The fourth is a copy that a buffer with another modifier would have avoided. */
const modes = ['copy', 'flip', 'skip', 'copy'] as const;

/** How and when a pixmap reached its window. */
export interface Completion extends Vblank {
  readonly mode: (typeof modes)[number];
}

export interface PresentListener {
  vblankPassed?(serial: number, vblank: Vblank): void;
  completed?(serial: number, completion: Completion): void;
  /** X has finished with the pixmap. */
  idle?(serial: number): void;
}

export interface PixmapRequest {
  readonly window: number;
  readonly pixmap: number;
  readonly serial: number;
  /** What differs from the window's pixels. Null is all of it, and replaces a pixmap that waits for the same blank. */
  readonly update: Region | null;
  readonly options: PresentOption;
}

/** The Present extension: blanks, and pixmaps that are shown at them. */
export class Present {
  private readonly listeners = new Map<
    number,
    { readonly eventId: number; readonly listener: PresentListener }
  >();
  private hasRegions: boolean | undefined = undefined;

  constructor(
    private readonly xcb: Xcb,
    readonly majorOpcode: number,
  ) {}

  /** A window has one listener. */
  listen(window: number, listener: PresentListener): void {
    const eventId = this.xcb.generateId();
    this.listeners.set(window, { eventId, listener });
    this.xcb.present_select_input(eventId, window, completeMask | (listener.idle ? idleMask : 0));
  }

  stopListening(window: number): void {
    const eventId = this.listeners.get(window)?.eventId;
    if (eventId) this.xcb.present_select_input(eventId, window, 0);
    this.listeners.delete(window);
  }

  /** A blank that has passed is reported at once. */
  notifyMsc(window: number, serial: number, sequence: number | 'next'): void {
    const [target, divisor] = sequence === 'next' ? [0, 1] : [sequence, 0];
    this.xcb.present_notify_msc(window, serial, target, divisor, 0);
  }

  /** For the next blank, or with `async` for now. */
  pixmap({ window, pixmap, serial, update, options }: PixmapRequest): void {
    const { xcb } = this;
    const region = update && (this.hasRegions ??= startXfixes(xcb)) ? xcb.generateId() : none;
    if (update && region) xcb.xfixes_create_region(region, update.length / 4, rectanglesOf(update));
    const [valid, x, y, crtc, waitFence, idleFence] = [none, 0, 0, none, none, none] as const;
    const [target, divisor, remainder, notifyCount] = [0, 0, 0, 0] as const;
    // prettier-ignore
    xcb.present_pixmap(
      window, pixmap, serial, valid, region, x, y, crtc, waitFence, idleFence, options, target, divisor, remainder, notifyCount, null,
    );
    if (region) xcb.xfixes_destroy_region(region);
  }

  /** The event is in `eventBytes`. */
  handleEvent(): void {
    const [type, eventId, window, serial] = [card16(8), card32(12), card32(16), card32(20)];
    const selection = this.listeners.get(window);
    // A graphics driver on this connection has selections of its own.
    if (selection?.eventId !== eventId) return;
    const { listener } = selection;
    if (type === EventType.idle) return listener.idle?.(serial);
    if (type !== EventType.complete) return;
    const [kind, mode, microseconds, sequence] = [eventBytes[10], eventBytes[11], card64(24), card64(36)];
    if (kind === pixmapKind) listener.completed?.(serial, { mode: modes[mode], microseconds, sequence });
    else listener.vblankPassed?.(serial, { microseconds, sequence });
  }
}

/** Blocks. Most servers never get a pixmap with a region, so this is left out of the start. */
function startXfixes(xcb: Xcb): boolean {
  return xcb.extension('XFIXES') !== null && xcb.awaitReply(xcb.xfixes_query_version(2, 0)) !== null;
}
