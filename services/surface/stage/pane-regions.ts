import { intersectRects, isEmpty, rectOfSize, sameRect, scaleRect, type Rect } from '#shared/geometry/rect';
import {
  coarsen,
  emptyRegion,
  intersect,
  mapRegion,
  moveRegion,
  regionOf,
  subtract,
  uniteAll,
  type Region,
} from '#shared/geometry/region';
import type { InputTarget } from '#shared/messages/window-scene';
import { opaqueRegionOf, pixelAreaOf, type Tree } from './tree';

// What a tree means for the X window that shows `area`, in stage pixels, of it.

/** Keeps a shape or a property within one X request. */
const mostBoxes = 4096;

export function inputTargetsOf({ surfaces }: Tree, area: Rect, scale: number): InputTarget[] {
  return surfaces.toReversed().map(({ surface, area: { x, y } }) => ({
    surface: surface.ref,
    x: x - area.x / scale,
    y: y - area.y / scale,
    region: surface.inputRegion,
  }));
}

/** Null unless the client lets input through somewhere. Room that it has not filled stays ours. */
export function inputShapeOf({ surfaces, bounds }: Tree, area: Rect, scale: number): Region | null {
  const inSurfaceUnits = uniteAll(
    surfaces.map(({ surface, area: { x, y } }) => moveRegion(surface.inputRegion, x, y)),
  );
  if (subtract(regionOf(bounds), inSurfaceUnits).length === 0) return null;
  const taking = scale === 1 ? inSurfaceUnits : mapRegion(inSurfaceUnits, (box) => coverScaled(box, scale));
  const filled = regionOf(intersectRects(pixelAreaOf(bounds, scale), area));
  return subtract(filled, taking).length === 0 ? null : coarsen(inWindow(taking, area), mostBoxes);
}

export function opaqueAreaOf({ surfaces }: Tree, area: Rect, scale: number): Region {
  const opaque = inWindow(uniteAll(surfaces.map((placed) => opaqueRegionOf(placed, scale))), area);
  return opaque.length > mostBoxes * 4 ? emptyRegion : opaque;
}

export function inWindow(stageRegion: Region, area: Rect): Region {
  return intersect(moveRegion(stageRegion, -area.x, -area.y), regionOf(rectOfSize(area)));
}

/** The subsurfaces that reach beyond `geometry` to show something, as opposed to a shadow or a border around it. */
export function protrusionsOf({ surfaces }: Tree, geometry: Rect): Rect[] {
  const protrudes = (area: Rect): boolean => {
    const inside = intersectRects(area, geometry);
    const spansWidth = area.x <= geometry.x && area.x + area.width >= geometry.x + geometry.width;
    const spansHeight = area.y <= geometry.y && area.y + area.height >= geometry.y + geometry.height;
    const surrounds = (spansWidth && spansHeight) || (isEmpty(inside) && (spansWidth || spansHeight));
    return !surrounds && !sameRect(inside, area);
  };
  return surfaces.filter(({ surface, area }) => surface.parent && protrudes(area)).map(({ area }) => area);
}

function coverScaled(box: Rect, scale: number): Rect {
  const { x, y } = scaleRect(box, scale);
  return {
    x,
    y,
    width: Math.round((box.x + box.width) * scale) - x,
    height: Math.round((box.y + box.height) * scale) - y,
  };
}
