import {
  growRect,
  intersectRects,
  isEmpty,
  rect,
  rectOfSize,
  sameRect,
  scaleRect,
  type Rect,
} from '#shared/geometry/rect';
import {
  coarsen,
  emptyRegion,
  intersect,
  mapRegion,
  moveRegion,
  regionContains,
  regionOf,
  regionOfRects,
  subtract,
  uniteAll,
  type Region,
} from '#shared/geometry/region';
import { resizeBorderWidth, type InputTarget, type ResizeHandles } from '#shared/messages/window-scene';
import { opaqueRegionOf, pixelAreaOf, type PlacedSurface, type Tree } from '../scene/tree';

// What a tree means for the X window that shows `area`, in scene pixels, of it.

/** Keeps a shape or a property within one X request. */
const mostBoxes = 4096;
/** In surface units. libadwaita's corners have 15. */
const largestRadius = 16;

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

/**
 * The corners that a window with a shadow leaves out of its opaque region. They would be black without a compositing
 * manager. A window that is translucent all over has none.
 */
export function roundedCornersOf(tree: Tree, area: Rect, scale: number): Region {
  if (subtract(regionOf(pixelAreaOf(tree.bounds, scale)), regionOf(area)).length === 0) return emptyRegion;
  const opaque = opaqueAreaOf(tree, area, scale);
  if (!regionContains(opaque, area.width / 2, area.height / 2)) return emptyRegion;
  const side = Math.round(largestRadius * scale);
  const corners = [0, area.width - side].flatMap((x) =>
    [0, area.height - side].map((y) => rect(x, y, side, side)),
  );
  return subtract(regionOfRects(corners), opaque);
}

export function inWindow(sceneRegion: Region, area: Rect): Region {
  return intersect(moveRegion(sceneRegion, -area.x, -area.y), regionOf(rectOfSize(area)));
}

function inputBeyond({ surface, area }: PlacedSurface, geometry: Rect): Region {
  return subtract(moveRegion(surface.inputRegion, area.x, area.y), regionOf(geometry));
}

/** Whether it surrounds `geometry` or runs along a whole side, as shadows and borders do. */
function liesAround(area: Rect, geometry: Rect): boolean {
  const spansWidth = area.x <= geometry.x && area.x + area.width >= geometry.x + geometry.width;
  const spansHeight = area.y <= geometry.y && area.y + area.height >= geometry.y + geometry.height;
  return (
    (spansWidth && spansHeight) || (isEmpty(intersectRects(area, geometry)) && (spansWidth || spansHeight))
  );
}

/** The subsurfaces that reach beyond `geometry`, except shadows, which lie around it and take no input there. */
export function protrusionsOf({ surfaces }: Tree, geometry: Rect): Rect[] {
  const protrudes = (placed: PlacedSurface): boolean =>
    !sameRect(intersectRects(placed.area, geometry), placed.area) &&
    (!liesAround(placed.area, geometry) || inputBeyond(placed, geometry).length > 0);
  return surfaces.filter((placed) => placed.surface.parent && protrudes(placed)).map(({ area }) => area);
}

/** Where a client's shadow or border takes input just outside `geometry`, relative to that. Null if nowhere. */
export function resizeHandlesOf({ surfaces }: Tree, geometry: Rect): ResizeHandles | null {
  const isFrame = ({ surface, area }: PlacedSurface): boolean =>
    !surface.parent || liesAround(area, geometry);
  const beyond = uniteAll(surfaces.filter(isFrame).map((placed) => inputBeyond(placed, geometry)));
  const near = intersect(beyond, regionOf(growRect(geometry, resizeBorderWidth)));
  // What reaches across the edge, such as a popover, keeps its own input there.
  const crossing = surfaces.filter((placed) => !isFrame(placed) && inputBeyond(placed, geometry).length > 0);
  const region = subtract(near, regionOfRects(crossing.map(({ area }) => growRect(area, resizeBorderWidth))));
  if (region.length === 0) return null;
  return {
    width: geometry.width,
    height: geometry.height,
    region: moveRegion(region, -geometry.x, -geometry.y),
  };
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
