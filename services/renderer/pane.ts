import { clamp, samePoint, type Rect } from '#shared/geometry/rect';
import {
  coarsen,
  emptyRegion,
  intersect,
  moveRegion,
  regionOf,
  sameRegion,
  subtract,
  unite,
  type Region,
} from '#shared/geometry/region';
import {
  mergeRequests,
  type Layer,
  type PaneProperty,
  type PaneRequests,
  type PaneState,
} from '#shared/messages/rendering';
import type { Canvas, Timing } from './painter';
import type { XLink } from './x/link';
import { setShape, ShapeKind } from './x/shape';

const bitGravityAttribute = 1 << 4;
const northWestGravity = 1;
const staticGravity = 10;
const eventMaskAttribute = 1 << 11;
const exposureMask = 1 << 15;
const positionFields = 0b0011;
const sizeFields = 0b1100;
const cardinal = 6;
const sizeHints = 41;
const mostBoxes = 64;
/** Where X's coordinates end. */
const addressable = regionOf({ x: 0, y: 0, width: 0x7fff, height: 0x7fff });

function sameShape(a: Region | null, b: Region | null): boolean {
  return a && b ? sameRegion(a, b) : a === b;
}

/** An X window that shows a part of a stage: its size, shape, properties and pixels. */
export class Pane {
  /** What the next frame brings. */
  next: { readonly state: PaneState; readonly requests: PaneRequests } | null = null;
  private state: PaneState | null = null;
  private exposed = emptyRegion;
  private shape: Region | null | 'byAlpha' = null;

  constructor(
    private readonly link: XLink,
    readonly window: number,
    private readonly canvas: Canvas,
  ) {
    link.xcb.change_window_attributes(window, eventMaskAttribute, Uint32Array.of(exposureMask));
  }

  change(state: PaneState, requests: PaneRequests): void {
    this.next = { state, requests: mergeRequests(this.next?.requests ?? {}, requests) };
  }

  /** Makes the changes that waited for this frame, and paints. */
  show(layers: readonly Layer[], damage: Region, mayTear: boolean): void {
    const { state: before, next } = this;
    const state = next?.state ?? before;
    if (!state) return;
    if (next) this.apply(next.state, next.requests);
    this.state = state;
    this.next = null;
    const { area, fullscreen } = state;
    if (!next) {
      const region = intersect(damage, regionOf(area));
      if (state.cutByAlpha && region.length > 0) this.reshape(state, layers);
      // Only a fullscreen window can be scanned out, and so gains by waiting for the refresh.
      return this.paint(layers, region, state, !fullscreen ? 'now' : mayTear ? 'tearing' : 'atRefresh');
    }
    const shifted = !before || !samePoint(before.area, area) || before.fullscreen !== fullscreen;
    const region = shifted
      ? regionOf(area)
      : unite(intersect(damage, regionOf(area)), subtract(regionOf(area), regionOf(before.area)));
    this.reshape(state, layers);
    this.paint(layers, region, state);
  }

  /** Gathers a series of Expose events, and repaints at its last. */
  expose(layers: readonly Layer[], windowArea: Rect, last: boolean): void {
    this.exposed = coarsen(unite(this.exposed, intersect(regionOf(windowArea), addressable)), mostBoxes);
    if (!last || !this.state) return;
    const { x, y } = this.state.area;
    this.paint(layers, moveRegion(this.exposed, x, y), this.state);
    this.exposed = emptyRegion;
  }

  repaint(layers: readonly Layer[], region: Region): void {
    if (this.state) this.paint(layers, intersect(region, regionOf(this.state.area)), this.state);
  }

  close(): void {
    this.canvas.close();
  }

  private paint(
    layers: readonly Layer[],
    region: Region,
    { area, fullscreen }: PaneState,
    timing: Timing = 'now',
  ): void {
    if (region.length > 0) this.canvas.paint(layers, coarsen(region, mostBoxes), area, fullscreen, timing);
  }

  /** The window manager judges a new size by the hints, so those go first. */
  private apply({ properties, inputShape, fullscreen }: PaneState, { moveTo, resizeTo }: PaneRequests): void {
    const { link, window, state: before } = this;
    if (fullscreen !== before?.fullscreen) this.pinToScreen(fullscreen);
    for (const name of Object.keys({ ...before?.properties, ...properties }) as PaneProperty[]) {
      const words = properties[name];
      if (String(words) === String(before?.properties[name])) continue;
      const type = name === 'WM_NORMAL_HINTS' ? sizeHints : cardinal;
      if (words)
        link.xcb.change_property(
          0,
          window,
          link.atoms[name],
          type,
          32,
          words.length,
          Uint32Array.from(words),
        );
      else link.xcb.delete_property(window, link.atoms[name]);
    }
    if (moveTo || resizeTo) {
      const position = moveTo ? [moveTo.x, moveTo.y].map((value) => clamp(value, -0x8000, 0x7fff)) : [];
      const size = resizeTo ? [resizeTo.width, resizeTo.height] : [];
      link.xcb.configure_window(
        window,
        (moveTo ? positionFields : 0) | (resizeTo ? sizeFields : 0),
        Int32Array.of(...position, ...size),
      );
    }
    if (!sameShape(inputShape, before?.inputShape ?? null))
      setShape(link, window, ShapeKind.input, inputShape);
  }

  /** A fullscreen picture would otherwise jump when its window loses the shadow that hung over the monitor's edge. */
  private pinToScreen(pinned: boolean): void {
    const gravity = Uint32Array.of(pinned ? staticGravity : northWestGravity);
    this.link.xcb.change_window_attributes(this.window, bitGravityAttribute, gravity);
  }

  private reshape({ area, shape, cutByAlpha }: PaneState, layers: readonly Layer[]): void {
    const shown = shape ? moveRegion(shape, area.x, area.y) : regionOf(area);
    if (cutByAlpha && layers.reduce((rest, { opaque }) => subtract(rest, opaque), shown).length > 0) {
      this.canvas.cutByAlpha(layers, shown, area);
      this.shape = 'byAlpha';
    } else if (this.shape === 'byAlpha' || !sameShape(this.shape, shape)) {
      setShape(this.link, this.window, ShapeKind.bounding, shape);
      this.shape = shape;
    }
  }
}
