import {
  clamp,
  intersectRects,
  isEmpty,
  sameSize,
  type Point,
  type Rect,
  type Size,
} from '#shared/geometry/rect';
import type { Monitor } from '#shared/messages/screen';
import type { WindowStatus } from '#shared/messages/windows';
import { noMargins, withMargins, type Margins } from './size-hints';

/** The states in which the window manager, and not the client, decides the size. */
export interface ToplevelStates {
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly tiledEdges: number;
}

export const floating: ToplevelStates = { maximized: false, fullscreen: false, tiledEdges: 0 };

export function isFloating({ maximized, fullscreen, tiledEdges }: ToplevelStates): boolean {
  return !maximized && !fullscreen && tiledEdges === 0;
}

export function sameStates(a: ToplevelStates, b: ToplevelStates): boolean {
  return a.maximized === b.maximized && a.fullscreen === b.fullscreen && a.tiledEdges === b.tiledEdges;
}

/** Rounds up. A client then draws a little more than the window shows, and never leaves a row of it black. */
export function toSurfaceUnits({ width, height }: Size, scale: number): Size {
  const covering = (pixels: number): number => Math.max(1, Math.ceil(pixels / scale - 1e-6));
  return { width: covering(width), height: covering(height) };
}

/** The size in a configure that leaves the choice to the client. */
const anySize: Size = { width: 0, height: 0 };

/** Why a client may size its window: it has answered all that we told it, or the user drags it through us. */
export type Freedom = 'none' | 'answered' | 'dragged';

const mostRequestsInFlight = 64;

/**
 * Settles a toplevel's size between two parties who both change it and hear of each other late.
 * The window manager's sizes go to the client, except the echoes of our own requests. The client's
 * sizes go to X, except those that merely obey, so a late answer can't undo a newer change.
 */
export class Sizing {
  /** What configures say, in surface units. It follows the client's own changes, which are no news to it. */
  offered = anySize;
  private news = false;
  /** The X window's, as far as we know. */
  windowSize: Size | null = null;
  private margins = noMargins;
  private states = floating;
  private reparentings = 0;
  private requests: Size[] = [];
  private lastRequest: Size | null = null;
  /** How it last was while floating. */
  private restore: { readonly geometry: Size; readonly margins: Margins; readonly scale: number } | null =
    null;

  /** The window manager first saw this X window maximized or the like, and so knows no size to restore. */
  private onlyWeCanRestore = false;

  /** For a window that is not mapped yet, whose size we can only predict. */
  predict(states: ToplevelStates, monitor: Monitor, scale: number): void {
    this.states = states;
    this.offered = isFloating(states)
      ? anySize
      : toSurfaceUnits(states.fullscreen ? monitor.area : monitor.workArea, scale);
  }

  /** Whether the window manager has just chosen that size, unasked. */
  isImposed(size: Size): boolean {
    return ![this.windowSize, ...this.requests].some((known) => known && sameSize(known, size));
  }

  windowChanged(status: WindowStatus, monitor: Monitor, scale: number): void {
    const size = { width: status.area.width, height: status.area.height };
    const sameState = sameStates(status, this.states);
    const resized = !this.windowSize || !sameSize(size, this.windowSize);
    const echo = this.requests.findIndex((request) => sameSize(request, size));
    const restored = isFloating(status) && !isFloating(this.states);
    const changedHands = this.windowSize !== null && status.reparentings !== this.reparentings;
    this.windowSize = size;
    this.states = status;
    this.reparentings = status.reparentings;
    if (changedHands) this.windowManagerChanged();
    if (sameState && isFloating(status) && echo >= 0) this.requests.splice(0, echo + 1);
    else if (resized || !sameState)
      this.impose(restored ? this.restoredSize(size, scale) : this.sizeFor(status, monitor, scale));
  }

  /** The next frame then asks again for whatever the last window manager left undone. */
  windowManagerChanged(): void {
    this.lastRequest = null;
  }

  /** A window that the window manager has sized keeps its pixels when the scale changes. */
  rescale(status: WindowStatus, monitor: Monitor, scale: number): void {
    if (!isFloating(status)) this.impose(this.sizeFor(status, monitor, scale));
  }

  private impose(size: Size): void {
    this.offer(size);
    this.requests = [];
    this.lastRequest = null;
  }

  forgetWindow(): void {
    this.onlyWeCanRestore = !isFloating(this.states);
    this.windowSize = this.lastRequest = null;
    this.requests = [];
  }

  offer(size: Size): void {
    this.news ||= !sameSize(size, this.offered);
    this.offered = size;
  }

  /** Whether `offered` has changed in a way that the client must be told of. */
  get hasNews(): boolean {
    return this.news;
  }

  takeNews(): boolean {
    const { news } = this;
    this.news = false;
    return news;
  }

  /**
   * The client has drawn `geometry`, which takes a window of `needed` pixels. Returns the size to ask X for.
   */
  clientDrew(geometry: Size, needed: Size, margins: Margins, scale: number, free: Freedom): Size | null {
    this.margins = margins;
    if (free === 'none') return null;
    if (isFloating(this.states)) this.restore = { geometry, margins, scale };
    if (!isEmpty(this.offered) && isFloating(this.states) && free === 'answered') this.offered = geometry;
    const expected = this.lastRequest ?? this.windowSize;
    // At a fractional scale, several sizes in pixels mean the same one in surface units.
    const obeys =
      !this.lastRequest &&
      expected &&
      sameSize(toSurfaceUnits(withMargins(expected, margins, -1), scale), geometry);
    if (obeys || (expected && sameSize(expected, needed))) return null;
    if (this.requests.push(needed) > mostRequestsInFlight) this.requests.shift();
    return (this.lastRequest = needed);
  }

  /** Window managers differ on whether a maximized window's shadow hangs over the edge. */
  private sizeFor(status: WindowStatus, monitor: Monitor, scale: number): Size {
    const fillsMonitor = status.fullscreen || status.maximized;
    if (!fillsMonitor || !this.margins.some(Boolean))
      return toSurfaceUnits(withMargins(status.area, this.margins, -1), scale);
    return toSurfaceUnits(
      intersectRects(status.area, status.fullscreen ? monitor.area : monitor.workArea),
      scale,
    );
  }

  /** They also differ on whether the size that they restore includes the shadow, which is off for now. */
  private restoredSize(size: Size, scale: number): Size {
    if (!this.restore) return anySize;
    const { geometry, margins, scale: scaleThen } = this.restore;
    const slack = withMargins({ width: 1, height: 1 }, margins, 2);
    const near = (side: keyof Size): boolean =>
      Math.abs(size[side] - geometry[side] * scaleThen) < slack[side];
    const isOurs = this.onlyWeCanRestore;
    this.onlyWeCanRestore = false;
    return isOurs || (near('width') && near('height'))
      ? geometry
      : toSurfaceUnits(withMargins(size, this.margins, -1), scale);
  }
}

/** `before` at another size. The point nearest to `anchor` stays put, unless that would push a side out of `room`. */
export function resizedAround(before: Rect, size: Size, anchor: Point, room: Rect): Rect {
  const along = (axis: keyof Point, side: keyof Size): number => {
    const held = clamp(anchor[axis] - before[axis], 0, before[side]);
    const start = before[axis] + Math.round(held - (held * size[side]) / before[side]);
    const end = room[axis] + room[side];
    const first = before[axis] >= room[axis] ? room[axis] : -Infinity;
    const last = before[axis] + before[side] <= end ? end - size[side] : Infinity;
    return clamp(start, first, last);
  };
  return { x: along('x', 'width'), y: along('y', 'height'), ...size };
}
