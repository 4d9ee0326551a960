import { representationOf } from '#shared/color-representation';
import { boundRects, clamp, emptyRect, growRect, rect, scaleRect, type Rect } from '#shared/geometry/rect';
import {
  emptyRegion,
  intersect,
  mapRegion,
  moveRegion,
  regionOf,
  sameRegion,
  type Region,
} from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import type { Surface } from '../core/surface';
import type { SurfaceMapping } from '../core/surface-mapping';

/** Keeps sums of positions, even scaled, within 32 bits. Nothing so far out can be seen. */
const farthest = 1 << 24;

export interface PlacedSurface {
  readonly surface: Surface;
  readonly mapping: SurfaceMapping;
  /** In the root surface's coordinates. */
  readonly area: Rect;
}

/** The mapped surfaces of a tree at one moment. */
export interface Tree {
  /** Bottom first. */
  readonly surfaces: readonly PlacedSurface[];
  readonly bounds: Rect;
}

export function treeOf(root: Surface): Tree {
  const surfaces: PlacedSurface[] = [];
  const near = (value: number): number => clamp(value, -farthest, farthest);
  const visit = (surface: Surface, x: number, y: number): void => {
    const { mapping } = surface.content;
    if (!mapping) return;
    for (const member of surface.stack) {
      if (member !== surface) visit(member, near(x + member.position.x), near(y + member.position.y));
      else
        surfaces.push({
          surface,
          mapping,
          area: rect(x, y, near(mapping.size.width), near(mapping.size.height)),
        });
    }
  };
  visit(root, 0, 0);
  return { surfaces, bounds: surfaces.reduce((bounds, { area }) => boundRects(bounds, area), emptyRect) };
}

/** In X pixels. Nothing that is mapped shrinks to nothing. */
export function pixelAreaOf(area: Rect, scale: number): Rect {
  const { x, y, width, height } = scaleRect(area, scale);
  return rect(x, y, Math.max(1, width), Math.max(1, height));
}

/** Where the surface hides what is below it, in scene pixels. */
export function opaqueRegionOf({ surface, area }: PlacedSurface, scale: number): Region {
  const pixels = pixelAreaOf(area, scale);
  if (surface.alpha < 1) return emptyRegion;
  if (surface.content.buffer?.opaque) return regionOf(pixels);
  if (surface.opaqueRegion.length === 0) return emptyRegion;
  const whole = regionOf(rect(0, 0, area.width, area.height));
  const opaque = intersect(surface.opaqueRegion, whole);
  if (sameRegion(opaque, whole)) return regionOf(pixels);
  // At a fractional scale, an edge's pixel is partly of the other side.
  const margin = Number.isInteger(scale) ? 0 : -1;
  return moveRegion(
    mapRegion(opaque, (box) => growRect(scaleRect(box, scale), margin)),
    pixels.x,
    pixels.y,
  );
}

export function layerOf(placed: PlacedSurface, scale: number): Layer {
  const { surface, mapping } = placed;
  const area = pixelAreaOf(placed.area, scale);
  // Text that is merely enlarged for a dense screen looks better sharp. A stretched video doesn't.
  const enlargedWhole =
    Number.isInteger(area.width / mapping.source.width) &&
    Number.isInteger(mapping.source.x + mapping.source.y);
  return {
    surface: surface.handle,
    area,
    view: mapping,
    smooth: mapping.stretched || !enlargedWhole,
    opaque: opaqueRegionOf(placed, scale),
    alpha: surface.alpha,
    color: representationOf(surface.color, surface.content.buffer?.storage ?? emptyRect),
  };
}
