import { XdgPositionerConstraintAdjustment as Adjustment } from '#protocols/xdg-shell';
import { origin, rect, type Point, type Rect, type Size } from '#shared/geometry/rect';

/** Towards the left or top, the middle, or the right or bottom. */
export type Side = -1 | 0 | 1;

export interface Direction {
  readonly x: Side;
  readonly y: Side;
}

/** An `xdg_positioner`'s rules, in the coordinates of the parent's window geometry. */
export interface Positioner {
  readonly size: Size;
  readonly anchorRect: Rect;
  readonly anchor: Direction;
  readonly gravity: Direction;
  readonly offset: Point;
  readonly adjustments: number;
  readonly reactive: boolean;
}

/** A stretch of one axis. */
interface Span {
  readonly start: number;
  readonly length: number;
}

interface AxisRules {
  readonly length: number;
  readonly anchorSpan: Span;
  readonly anchor: Side;
  readonly gravity: Side;
  readonly offset: number;
  readonly flips: boolean;
  readonly slides: boolean;
  readonly resizes: boolean;
}

/** Where a popup goes so as to stay within `bounds`, as far as its rules allow. */
export function placePopup(positioner: Positioner, bounds: Rect | null): Rect {
  const { size, anchorRect, anchor, gravity, offset, adjustments } = positioner;
  const along = (
    axis: 'x' | 'y',
    side: 'width' | 'height',
    flip: number,
    slide: number,
    resize: number,
  ): Span =>
    placeOnAxis(
      {
        length: size[side],
        anchorSpan: { start: anchorRect[axis], length: anchorRect[side] },
        anchor: anchor[axis],
        gravity: gravity[axis],
        offset: offset[axis],
        flips: (adjustments & flip) !== 0,
        slides: (adjustments & slide) !== 0,
        resizes: (adjustments & resize) !== 0,
      },
      bounds && { start: bounds[axis], length: bounds[side] },
    );
  const across = along('x', 'width', Adjustment.flipX, Adjustment.slideX, Adjustment.resizeX);
  const down = along('y', 'height', Adjustment.flipY, Adjustment.slideY, Adjustment.resizeY);
  return rect(across.start, down.start, across.length, down.length);
}

function placeOnAxis(rules: AxisRules, bounds: Span | null): Span {
  const { length } = rules;
  let start = startOf(rules, 1);
  if (!bounds) return { start, length };
  const least = bounds.start;
  const most = bounds.start + bounds.length;
  const fits = (from: number): boolean => from >= least && from + length <= most;
  if (fits(start)) return { start, length };
  if (rules.flips && fits(startOf(rules, -1))) return { start: startOf(rules, -1), length };
  if (rules.slides) {
    // It slides until the edge that was outside is in, or the other one would leave.
    if (start < least) start += Math.max(0, Math.min(least - start, most - start - length));
    else start -= Math.min(start + length - most, start - least);
  }
  const clipped = {
    start: Math.max(start, least),
    length: Math.min(start + length, most) - Math.max(start, least),
  };
  return rules.resizes && clipped.length > 0 ? clipped : { start, length };
}

/** `sign` -1 mirrors the anchor and the gravity. The protocol keeps the offset as it is. */
function startOf({ length, anchorSpan, anchor, gravity, offset }: AxisRules, sign: 1 | -1): number {
  const anchorPoint = anchorSpan.start + Math.floor((anchorSpan.length * (anchor * sign + 1)) / 2);
  return anchorPoint + offset - Math.floor((length * (1 - gravity * sign)) / 2);
}

/** For the shells that have no positioners: a popup's corner exactly there. Its size then doesn't matter. */
export function fixedAt(x: number, y: number): Positioner {
  return {
    size: { width: 1, height: 1 },
    anchorRect: rect(x, y, 1, 1),
    anchor: { x: -1, y: -1 },
    gravity: { x: 1, y: 1 },
    offset: origin,
    adjustments: 0,
    reactive: false,
  };
}
