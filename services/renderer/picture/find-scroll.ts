// Guesses which part of a picture has scrolled, and how far. Lines are compared in segments, so that a side bar or a
// scroll bar which stays behind doesn't hide the movement. A line is a row, or for sideways movement a column.
import { origin, rect, type Point, type Rect } from '#shared/geometry/rect';
import type { Image } from './image';

/** What is now in `area` was at `from`. */
export interface Scroll {
  readonly area: Rect;
  readonly from: Point;
}

/** A part of an image, as lines. */
interface Lines {
  readonly pixels: Uint32Array;
  readonly start: number;
  readonly pixelStep: number;
  readonly lineStep: number;
}

/** The hashes of the same segment of every line. */
interface Strip {
  readonly before: Int32Array;
  readonly after: Int32Array;
}

const segmentPixels = 64;
/** Anything smaller is an edit within a line of text. */
const leastLines = 32;
/** So that video, where nothing is found, costs little. */
const mostVotingStrips = 8;
const repeated = -1;

/** Compares `next` with the part of `last` at `corner`. The result is in the coordinates of `next`. */
export function findScroll(last: Image, corner: Point, next: Image): Scroll | null {
  const { width, height } = next;
  const down = findShift(rowsOf(last, corner), rowsOf(next, origin), width, height);
  if (down) return down;
  const across = findShift(turned(rowsOf(last, corner)), turned(rowsOf(next, origin)), height, width);
  if (!across) return null;
  const { area, from } = across;
  return { area: rect(area.y, area.x, area.height, area.width), from: { x: from.y, y: from.x } };
}

function rowsOf({ pixels, width }: Image, { x, y }: Point): Lines {
  return { pixels, start: y * width + x, pixelStep: 1, lineStep: width };
}

function turned(lines: Lines): Lines {
  return { ...lines, pixelStep: lines.lineStep, lineStep: lines.pixelStep };
}

/** In the result, `y` counts lines. */
function findShift(last: Lines, next: Lines, length: number, count: number): Scroll | null {
  if (count < leastLines) return null;
  const stripCount = Math.ceil(length / segmentPixels);
  const hashed: (Strip | undefined)[] = [];
  const stripAt = (index: number): Strip => {
    const span = [index * segmentPixels, Math.min((index + 1) * segmentPixels, length)] as const;
    return (hashed[index] ??= {
      before: hashesOf(last, ...span, count),
      after: hashesOf(next, ...span, count),
    });
  };
  const spread = (wanted: number): Strip[] =>
    Array.from({ length: wanted }, (_, index) => stripAt(Math.floor((index * stripCount) / wanted)));
  const shift = likeliestShift(spread(Math.min(stripCount, mostVotingStrips)));
  if (shift === 0) return null;

  const strips = spread(stripCount);
  // For each segment: 1 if the copy would put it right, and -1 if it would spoil it.
  const gain = ({ before, after }: Strip, line: number): number =>
    Number(after[line] === before[line - shift]) - Number(after[line] === before[line]);
  const [top, bottom] = bestSpan(Math.max(0, shift), count + Math.min(0, shift), (line) =>
    strips.reduce((sum, strip) => sum + gain(strip, line), 0),
  );
  const [left, right] = bestSpan(0, stripCount, (index) => {
    let sum = 0;
    for (let line = top; line < bottom; line++) sum += gain(strips[index], line);
    return sum;
  });
  if (left === right) return null;
  const x = left * segmentPixels;
  const area = rect(x, top, Math.min(right * segmentPixels, length) - x, bottom - top);
  return { area, from: { x, y: top - shift } };
}

function hashesOf(
  { pixels, start, pixelStep, lineStep }: Lines,
  from: number,
  to: number,
  count: number,
): Int32Array {
  const hashes = new Int32Array(count);
  for (let line = 0; line < count; line++) {
    let hash = 0;
    for (
      let left = to - from, at = start + line * lineStep + from * pixelStep;
      left > 0;
      left--, at += pixelStep
    ) {
      hash = Math.imul(hash ^ pixels[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    // V8 keeps so short a key without boxing it.
    hashes[line] = hash >> 1;
  }
  return hashes;
}

/** Each changed segment that was in exactly one other line votes for that distance. 0 if none does. */
function likeliestShift(strips: readonly Strip[]): number {
  const votes = new Map<number, number>();
  let best = 0;
  for (const { before, after } of strips) {
    const lines = new Map<number, number>();
    before.forEach((hash, line) => lines.set(hash, lines.has(hash) ? repeated : line));
    after.forEach((hash, line) => {
      const from = lines.get(hash) ?? repeated;
      if (from === repeated || from === line) return;
      const count = (votes.get(line - from) ?? 0) + 1;
      votes.set(line - from, count);
      if (count > (votes.get(best) ?? 0)) best = line - from;
    });
  }
  return best;
}

/** The span with the greatest sum, by Kadane's algorithm. It is empty if nothing is positive. */
function bestSpan(from: number, to: number, valueAt: (at: number) => number): [number, number] {
  let span: [number, number] = [from, from];
  for (let at = from, start = from, sum = 0, most = 0; at < to; at++) {
    sum += valueAt(at);
    if (sum > most) [most, span] = [sum, [start, at + 1]];
    if (sum <= 0) [sum, start] = [0, at + 1];
  }
  return span;
}
