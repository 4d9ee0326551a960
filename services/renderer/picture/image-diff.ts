// Works out the few drawing requests that turn the pixels which the server has into new ones. It does no I/O.
import { moveRect, rect, rectOfSize, type Point, type Rect } from '#shared/geometry/rect';
import { findScroll } from './find-scroll';
import { copyPixels, crop, type Image } from './image';

/** One request that changes `area`. A copy may overlap its source. */
export type Edit =
  | { readonly kind: 'copy'; readonly area: Rect; readonly from: Point }
  | { readonly kind: 'fill'; readonly area: Rect; readonly pixel: number }
  | { readonly kind: 'put'; readonly area: Rect; readonly image: Image };

/** Changed pixels, and their one value if they are flat. */
interface Patch {
  readonly area: Rect;
  readonly flat: number | null;
}

const tileSide = 16;
/** With a tile's height, 16 KiB: no request holds up a slow link for long. */
const widestPut = 256;
/** A request's header costs as much as this many pixels. */
const headerPixels = 6;
/** In a narrower patch, a flat row costs less than the requests that would fill it. */
const leastWidthToSplit = 24;

/**
 * The edits that put `next` at `corner` of `shadow`. Each is made in `shadow` as it is yielded, so the caller
 * may stop at any point and still know what the server has.
 */
export function* editsBetween(shadow: Image, corner: Point, next: Image): Generator<Edit, void> {
  const changed = changeIn(rectOfSize(next), shadow, corner, next);
  if (!changed) return;
  // A wrong guess costs only bytes: whatever still differs after the copy is drawn below.
  const scroll = findScroll(shadow, corner, next);
  if (scroll) {
    const area = moveRect(scroll.area, corner.x, corner.y);
    const from = { x: scroll.from.x + corner.x, y: scroll.from.y + corner.y };
    copyPixels(shadow, { ...area, ...from }, shadow, area);
    yield { kind: 'copy', area, from };
  }
  const { x, y, width, height } = scroll ? rectOfSize(next) : changed;
  for (let top = y; top < y + height; top += tileSide) {
    const band = rect(x, top, width, Math.min(tileSide, y + height - top));
    for (const patch of patchesIn(band, shadow, corner, next).flatMap((one) => splitByRows(one, next))) {
      const area = moveRect(patch.area, corner.x, corner.y);
      copyPixels(next, patch.area, shadow, area);
      yield patch.flat === null
        ? { kind: 'put', area, image: crop(next, patch.area) }
        : { kind: 'fill', area, pixel: patch.flat };
    }
  }
}

/** What differs in one row of tiles. */
function patchesIn(band: Rect, shadow: Image, corner: Point, next: Image): Patch[] {
  const patches: Patch[] = [];
  for (let left = band.x, end = band.x + band.width; left < end; left += tileSide) {
    const tile = rect(left, band.y, Math.min(tileSide, end - left), band.height);
    const area = changeIn(tile, shadow, corner, next);
    if (!area) continue;
    const patch = { area, flat: flatPixelOf(next, area) };
    const joined = patches.length > 0 && join(patches[patches.length - 1], patch);
    if (joined) patches[patches.length - 1] = joined;
    else patches.push(patch);
  }
  return patches;
}

/** The bounds of the pixels in `area` of `next` that differ from the shadow's. */
function changeIn(area: Rect, shadow: Image, corner: Point, next: Image): Rect | null {
  const before = shadow.pixels;
  const after = next.pixels;
  const end = area.x + area.width;
  let left = end;
  let right = 0;
  let top = -1;
  let bottom = 0;
  for (let y = area.y; y < area.y + area.height; y++) {
    const rowBefore = (corner.y + y) * shadow.width + corner.x;
    const rowAfter = y * next.width;
    let first = area.x;
    while (first < end && before[rowBefore + first] === after[rowAfter + first]) first++;
    if (first === end) continue;
    let last = end - 1;
    while (before[rowBefore + last] === after[rowAfter + last]) last--;
    left = Math.min(left, first);
    right = Math.max(right, last + 1);
    if (top < 0) top = y;
    bottom = y + 1;
  }
  return top < 0 ? null : rect(left, top, right - left, bottom - top);
}

function flatPixelOf({ pixels, width }: Image, area: Rect): number | null {
  const first = pixels[area.y * width + area.x];
  for (let y = area.y; y < area.y + area.height; y++)
    for (let at = y * width + area.x, end = at + area.width; at < end; at++)
      if (pixels[at] !== first) return null;
  return first;
}

/** One patch for a patch and the next to its right, if that is no dearer. */
function join({ area: a, flat }: Patch, { area: b, flat: nextFlat }: Patch): Patch | null {
  if (flat !== nextFlat) return null;
  const top = Math.min(a.y, b.y);
  const area = rect(a.x, top, b.x + b.width - a.x, Math.max(a.y + a.height, b.y + b.height) - top);
  const added = area.width * area.height - a.width * a.height - b.width * b.height;
  const pays = flat === null ? added <= headerPixels && area.width <= widestPut : added === 0;
  return pays ? { area, flat } : null;
}

/** Borders, vertical gradients and the gaps between lines of text are flat row by row. */
function splitByRows(patch: Patch, next: Image): Patch[] {
  const { x, y, width, height } = patch.area;
  if (patch.flat !== null || width < leastWidthToSplit) return [patch];
  const parts: Patch[] = [];
  const flatAt = (row: number): number | null => flatPixelOf(next, rect(x, row, width, 1));
  for (let top = y, bottom = y; top < y + height; top = bottom) {
    const flat = flatAt(top);
    do bottom++;
    while (bottom < y + height && flatAt(bottom) === flat);
    parts.push({ area: rect(x, top, width, bottom - top), flat });
  }
  return parts;
}
