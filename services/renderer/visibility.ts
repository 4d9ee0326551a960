import { sameRepresentation } from '#shared/color-representation';
import {
  coverMapped,
  invert,
  isShift,
  toBufferMatrix,
  type BufferView,
} from '#shared/geometry/buffer-mapping';
import { growRect, intersectRects, moveRect, sameRect, sameSize, type Rect } from '#shared/geometry/rect';
import {
  intersect,
  rectsOf,
  regionOf,
  regionOfRects,
  sameRegion,
  subtract,
  type Region,
} from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';

// What to repaint, and with what. Any renderer can use this: it knows nothing of X.

/** Past this, it costs less to draw more than to work out exactly what is needed. */
export const mostBoxes = 64;

/** The part of a region in which one layer shows. */
export interface VisiblePart {
  readonly layer: Layer;
  readonly region: Region;
  /** Whether nothing below shows through anywhere in it. */
  readonly opaque: boolean;
}

/** Bottom first, without what opaque layers cover, as far as that is simple. `region` should have few boxes. */
export function visiblePartsOf(layers: readonly Layer[], region: Region): VisiblePart[] {
  const parts: VisiblePart[] = [];
  let uncovered = region;
  for (let index = layers.length - 1; index >= 0 && uncovered.length > 0; index--) {
    const layer = layers[index];
    const visible = intersect(uncovered, regionOf(layer.area));
    if (visible.length === 0) continue;
    parts.push({ layer, region: visible, opaque: subtract(visible, layer.opaque).length === 0 });
    uncovered = subtractIfSimple(uncovered, layer.opaque);
  }
  return parts.reverse();
}

function subtractIfSimple(region: Region, covered: Region): Region {
  const rest = subtract(region, covered);
  return rest.length > Math.max(region.length, mostBoxes * 4) ? region : rest;
}

/** At least the part of `region` in which the background shows. */
export function uncoveredBy(parts: readonly VisiblePart[], region: Region): Region {
  return parts.reduce((rest, part) => (part.opaque ? subtractIfSimple(rest, part.region) : rest), region);
}

/** Where the picture of `layers` may differ from that of `before`. `changedPixels` is by layer, in buffer coordinates, with gaps. */
export function damageBetween(
  before: readonly Layer[],
  layers: readonly Layer[],
  changedPixels: readonly Region[],
): Region {
  const rects: Rect[] = [];
  if (before === layers) {
    changedPixels.forEach((region, index) => rects.push(...inScene(layers[index], region)));
    return regionOfRects(rects, mostBoxes);
  }
  const remaining = new Set(layers.map(({ surface }) => surface));
  const kept = before.filter(({ surface }) => remaining.has(surface));
  const earlier = new Map(kept.map((layer) => [layer.surface, layer]));
  for (const layer of before) if (!remaining.has(layer.surface)) rects.push(layer.area);
  let rank = 0;
  layers.forEach((layer, index) => {
    const old = earlier.get(layer.surface);
    // Of any two layers that have swapped, at least one has changed its rank among those that stayed.
    const restacked = old !== undefined && kept[rank++] !== old;
    if (!old) rects.push(layer.area);
    else if (restacked || !sameLook(old, layer)) rects.push(old.area, layer.area);
    else rects.push(...inScene(layer, changedPixels[index] ?? []));
  });
  return regionOfRects(rects, mostBoxes);
}

function sameView(a: BufferView, b: BufferView): boolean {
  return a.transform === b.transform && sameSize(a.bufferSize, b.bufferSize) && sameRect(a.source, b.source);
}

function sameLook(a: Layer, b: Layer): boolean {
  return (
    sameRect(a.area, b.area) &&
    sameView(a.view, b.view) &&
    a.smooth === b.smooth &&
    a.alpha === b.alpha &&
    sameRepresentation(a.color, b.color) &&
    sameRegion(a.opaque, b.opaque)
  );
}

function inScene({ area, view, smooth }: Layer, bufferDamage: Region): Rect[] {
  if (bufferDamage.length === 0) return [];
  const toBuffer = toBufferMatrix(view, area);
  const toLayer = invert(toBuffer);
  // Interpolation carries a pixel's colour as far as its neighbours' centres.
  const reach = smooth && !isShift(toBuffer) ? 1 : 0;
  return rectsOf(bufferDamage).map((box) =>
    intersectRects(moveRect(coverMapped(toLayer, growRect(box, reach)), area.x, area.y), area),
  );
}
