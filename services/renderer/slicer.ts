import {
  areaOf,
  boundsOf,
  coarsen,
  emptyRegion,
  intersect,
  regionOf,
  subtract,
  unite,
  type Region,
} from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import { mostBoxes, visiblePartsOf } from './visibility';
import type { XLink } from './x/link';

/** Eight layers of a 4K screen. Up to this, a painting appears all at once. */
const mostWholePixels = 1 << 26;
/** About two refreshes' work for an X server without a GPU. */
const mostSlicePixels = 1 << 24;

/** A window, with whatever it shows by the time that each slice is due. */
export interface Paintable {
  readonly layers: readonly Layer[];
  paintSlice(region: Region): void;
}

function costsMore(layers: readonly Layer[], region: Region, pixels: number): boolean {
  if (layers.length * areaOf(region) <= pixels) return false;
  return visiblePartsOf(layers, region).reduce((sum, part) => sum + areaOf(part.region), 0) > pixels;
}

/**
 * Spreads one scene's very costly paintings over bands of rows, with a round trip after each. All scenes share one
 * connection, so every other program's frame would otherwise wait until X had blended the whole.
 */
export class Slicer {
  private readonly unpainted = new Map<Paintable, Region>();
  private readonly waiting: (() => void)[] = [];
  private rows = 1;
  private awaitsX = false;

  constructor(private readonly link: Pick<XLink, 'roundTrip'>) {}

  /** Returns false if the window should paint the region itself, now. */
  takes(window: Paintable, region: Region): boolean {
    const earlier = this.unpainted.get(window);
    if (!earlier && !costsMore(window.layers, region, mostWholePixels)) return false;
    this.unpainted.set(window, coarsen(unite(earlier ?? emptyRegion, region), mostBoxes));
    this.goOn();
    return true;
  }

  /** Runs `task` once X has been sent all that was taken so far. */
  afterwards(task: () => void): void {
    if (this.unpainted.size === 0) task();
    else this.waiting.push(task);
  }

  forget(window: Paintable): void {
    this.unpainted.delete(window);
    if (this.unpainted.size === 0) for (const task of this.waiting.splice(0)) task();
  }

  private goOn(): void {
    if (this.awaitsX) return;
    this.awaitsX = true;
    this.link.roundTrip(() => {
      this.awaitsX = false;
      for (const [window, region] of this.unpainted) this.paintBand(window, region);
      if (this.unpainted.size > 0) this.goOn();
    });
  }

  private paintBand(window: Paintable, region: Region): void {
    const bounds = boundsOf(region);
    const band = (): Region => intersect(region, regionOf({ ...bounds, height: this.rows }));
    this.rows = Math.min(2 * this.rows, bounds.height);
    while (this.rows > 1 && costsMore(window.layers, band(), mostSlicePixels)) this.rows >>= 1;
    const rest = subtract(region, band());
    this.unpainted.set(window, rest);
    window.paintSlice(band());
    if (rest.length === 0) this.forget(window);
  }
}
