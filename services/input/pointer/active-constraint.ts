import { emptyRect, rect, sameRect, type Point, type Rect } from '#shared/geometry/rect';
import {
  boundsOf,
  coarsen,
  intersect,
  mapRegion,
  rectsOf,
  regionContains,
  regionOf,
  type Region,
} from '#shared/geometry/region';
import type { Constraint } from '#shared/messages/pointer-constraints';
import type { Placement } from '../windows';
import type { Confinement, Pointer } from './pointer';

/** Keeps an input region that is crossed with a constraint's from making millions of boxes. */
const mostBoxes = 256;

/** In surface coordinates. */
export function allowedRegion({ target }: Placement, { region }: Constraint): Region {
  return region ? intersect(coarsen(target.region, mostBoxes), region) : target.region;
}

/** The pixel of a non-empty region that is closest to `point`. */
function nearestIn(region: Region, point: Point): Point {
  const clamp = (value: number, start: number, length: number): number =>
    Math.min(Math.max(value, start), start + length - 1);
  const distance = ({ x, y }: Point): number => Math.hypot(x - point.x, y - point.y);
  return rectsOf(region)
    .map((box) => ({ x: clamp(point.x, box.x, box.width), y: clamp(point.y, box.y, box.height) }))
    .reduce((best, candidate) => (distance(candidate) < distance(best) ? candidate : best));
}

/** A constraint in force. Barriers hold the pointer within its bounds, and warping does the rest. */
export class ActiveConstraint implements Confinement {
  readonly locks: boolean;
  /** Where a lock holds the pointer, on the surface. */
  private readonly anchor: Point;
  /** Where the pointer may be, on the root window. */
  private area: Region = [];
  private enclosed = emptyRect;
  private removeBarriers = (): void => {};

  constructor(
    private readonly pointer: Pointer,
    /** Puts barriers around an area of the root window, and returns the function that removes them. */
    private readonly enclose: (area: Rect) => () => void,
    private readonly focus: Placement,
    constraint: Constraint,
  ) {
    this.locks = constraint.kind === 'lock';
    this.anchor = { x: focus.surfaceX(pointer.rootX), y: focus.surfaceY(pointer.rootY) };
    this.follow(constraint);
  }

  /** Adapts to a new region or a window that has moved. Returns false if no room is left. */
  follow(constraint: Constraint): boolean {
    this.area = this.locks
      ? regionOf(this.anchorPixel())
      : mapRegion(allowedRegion(this.focus, constraint), (box) => this.pixelsOf(box));
    const bounds = boundsOf(this.area);
    if (this.area.length === 0) return false;
    if (!sameRect(bounds, this.enclosed)) {
      this.removeBarriers();
      this.removeBarriers = this.enclose(bounds);
      this.enclosed = bounds;
    }
    this.enforce();
    return true;
  }

  enforce(): void {
    const { pointer } = this;
    if (this.area.length === 0 || regionContains(this.area, pointer.rootX, pointer.rootY)) return;
    pointer.warpTo(nearestIn(this.area, pointer.root));
  }

  lift(): void {
    this.removeBarriers();
  }

  private anchorPixel(): Rect {
    const { x, y } = this.focus.toRoot(this.anchor);
    // Scaling there and back may fall just short of a whole number.
    return rect(Math.floor(x + 1e-6), Math.floor(y + 1e-6), 1, 1);
  }

  private pixelsOf(box: Rect): Rect {
    const start = this.focus.toRoot(box);
    const end = this.focus.toRoot({ x: box.x + box.width, y: box.y + box.height });
    const [left, top, right, bottom] = [start.x, start.y, end.x, end.y].map(Math.ceil);
    return rect(left, top, right - left, bottom - top);
  }
}
