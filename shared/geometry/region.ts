import { emptyRect, rect, type Rect } from './rect';

/**
 * A set of pixels as `left, top, right, bottom` quadruples in X's YX-banded order: boxes in a band
 * share their top and bottom, none touch sideways, and touching bands differ. Equal sets are
 * therefore equal arrays. It is plain data, so it crosses threads as it is.
 */
export type Region = readonly number[];

export const emptyRegion: Region = [];

export function regionOf({ x, y, width, height }: Rect): Region {
  return width > 0 && height > 0 ? [x, y, x + width, y + height] : emptyRegion;
}

/** With `mostBoxes`, the result may cover more, and is cheap however the regions cross. */
export function uniteAll(regions: readonly Region[], mostBoxes = Infinity): Region {
  return uniteRange(regions, 0, regions.length, mostBoxes);
}

/** Unites in halves, which keeps many regions from costing their square. */
function uniteRange(regions: readonly Region[], from: number, to: number, mostBoxes: number): Region {
  if (to - from <= 1) return to > from ? coarsen(regions[from], mostBoxes) : emptyRegion;
  const middle = (from + to) >> 1;
  const first = uniteRange(regions, from, middle, mostBoxes);
  return coarsen(unite(first, uniteRange(regions, middle, to, mostBoxes)), mostBoxes);
}

export function regionOfRects(rects: readonly Rect[], mostBoxes = Infinity): Region {
  return rects.length === 1 ? regionOf(rects[0]) : uniteAll(rects.map(regionOf), mostBoxes);
}

/**
 * How many pieces the regions' boxes make when each is cut at every top and bottom of the others. No combination of
 * the regions has more boxes than that, or takes more steps for one operation.
 */
export function piecesOf(regions: readonly Region[]): number {
  const edges = new Set<number>();
  for (const region of regions)
    for (let at = 0; at < region.length; at = bandEnd(region, at, region[at + 1]))
      edges.add(region[at + 1]).add(region[at + 3]);
  const ranks = new Map<number, number>();
  for (const edge of Float64Array.from(edges).sort()) ranks.set(edge, ranks.size);
  let pieces = 0;
  for (const region of regions)
    for (let at = 0, end; at < region.length; at = end) {
      end = bandEnd(region, at, region[at + 1]);
      pieces += ((end - at) / 4) * ((ranks.get(region[at + 3]) ?? 0) - (ranks.get(region[at + 1]) ?? 0));
    }
  return pieces;
}

export function rectsOf(region: Region): Rect[] {
  const rects: Rect[] = [];
  for (let at = 0; at < region.length; at += 4) {
    rects.push(
      rect(region[at], region[at + 1], region[at + 2] - region[at], region[at + 3] - region[at + 1]),
    );
  }
  return rects;
}

export function boundsOf(region: Region): Rect {
  if (region.length === 0) return emptyRect;
  let left = region[0];
  let right = region[2];
  for (let at = 4; at < region.length; at += 4) {
    left = Math.min(left, region[at]);
    right = Math.max(right, region[at + 2]);
  }
  return rect(left, region[1], right - left, region[region.length - 1] - region[1]);
}

export function areaOf(region: Region): number {
  let area = 0;
  for (let at = 0; at < region.length; at += 4) {
    area += (region[at + 2] - region[at]) * (region[at + 3] - region[at + 1]);
  }
  return area;
}

export function regionContains(region: Region, x: number, y: number): boolean {
  for (let at = 0; at < region.length && region[at + 1] <= y; at += 4) {
    if (y < region[at + 3] && x >= region[at] && x < region[at + 2]) return true;
  }
  return false;
}

export function sameRegion(a: Region, b: Region): boolean {
  return a === b || (a.length === b.length && a.every((edge, at) => edge === b[at]));
}

export function moveRegion(region: Region, dx: number, dy: number): Region {
  return dx === 0 && dy === 0 ? region : region.map((edge, at) => edge + ((at & 1 ? dy : dx) || 0));
}

/** Maps every box. The results may overlap or be empty. */
export function mapRegion(region: Region, map: (box: Rect) => Rect): Region {
  return regionOfRects(rectsOf(region).map(map));
}

/** Trades precision for size: past `mostBoxes`, the result is the bounding box. */
export function coarsen(region: Region, mostBoxes: number): Region {
  return region.length > mostBoxes * 4 ? regionOf(boundsOf(region)) : region;
}

// Truth tables: bit `inA + 2 * inB` says whether a pixel is in the result.
const union = 0b1110;
const intersection = 0b1000;
const difference = 0b0010;

export function unite(a: Region, b: Region): Region {
  if (a.length === 0) return b;
  if (b.length === 0 || boxCovers(a, b)) return a;
  return boxCovers(b, a) ? b : combine(a, b, union);
}

export function intersect(a: Region, b: Region): Region {
  if (a.length === 0 || b.length === 0) return emptyRegion;
  if (boxCovers(b, a)) return a;
  return boxCovers(a, b) ? b : combine(a, b, intersection);
}

export function subtract(a: Region, b: Region): Region {
  if (a.length === 0 || b.length === 0) return a;
  return boxCovers(b, a) ? emptyRegion : combine(a, b, difference);
}

/** Whether `outer` is one box with all of `inner` in it, as a window is with its damage. */
function boxCovers(outer: Region, inner: Region): boolean {
  if (outer.length !== 4 || inner[1] < outer[1] || inner[inner.length - 1] > outer[3]) return false;
  for (let at = 0; at < inner.length; at += 4)
    if (inner[at] < outer[0] || inner[at + 2] > outer[2]) return false;
  return true;
}

/** Sweeps downwards, cutting a band wherever one of either operand starts or ends. */
function combine(a: Region, b: Region, table: number): Region {
  const result: number[] = [];
  let atA = 0;
  let atB = 0;
  let previousBand = 0;
  let top = Math.min(a[1], b[1]);
  while (atA < a.length || atB < b.length) {
    const endA = bandEnd(a, atA, top);
    const endB = bandEnd(b, atB, top);
    const bottom = Math.min(nextEdgeBelow(a, atA, top), nextEdgeBelow(b, atB, top));
    const band = result.length;
    let inside = 0;
    let left = 0;
    for (let edgeA = atA, edgeB = atB; edgeA < endA || edgeB < endB;) {
      const xA = edgeA < endA ? a[edgeA] : Infinity;
      const xB = edgeB < endB ? b[edgeB] : Infinity;
      const x = Math.min(xA, xB);
      if (xA === x) edgeA += 2;
      if (xB === x) edgeB += 2;
      // A cursor that rests on a right edge, at index 2 of its box, is inside that box.
      const nowInside = (table >> (((edgeA >> 1) & 1) | (edgeB & 2))) & 1;
      if (nowInside > inside) left = x;
      if (nowInside < inside) result.push(left, top, x, bottom);
      inside = nowInside;
    }
    if (result.length > band && !mergeBands(result, previousBand, band)) previousBand = band;
    if (endA > atA && a[atA + 3] === bottom) atA = endA;
    if (endB > atB && b[atB + 3] === bottom) atB = endB;
    top = bottom;
  }
  return result;
}

/** The index after the band that starts at index `at`, or `at` if that band lies below `y`. */
function bandEnd(region: Region, at: number, y: number): number {
  let end = at;
  while (end < region.length && region[end + 1] <= y) end += 4;
  return end;
}

function nextEdgeBelow(region: Region, at: number, y: number): number {
  if (at === region.length) return Infinity;
  return region[at + 1] > y ? region[at + 1] : region[at + 3];
}

/** Folds the last band into the one before, if they touch and have the same columns. */
function mergeBands(boxes: number[], upper: number, lower: number): boolean {
  const length = lower - upper;
  if (length !== boxes.length - lower || boxes[upper + 3] !== boxes[lower + 1]) return false;
  for (let at = 0; at < length; at += 2) if (boxes[upper + at] !== boxes[lower + at]) return false;
  for (let at = 3; at < length; at += 4) boxes[upper + at] = boxes[lower + 3];
  boxes.length = lower;
  return true;
}
