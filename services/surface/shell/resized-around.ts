import { clamp, type Point, type Rect, type Size } from '#shared/geometry/rect';

/** `before` at another size. The point nearest to `anchor` stays put, unless that would push a side out of `room`. */
export function resizedAround(before: Rect, size: Size, anchor: Point, room: Rect): Rect {
  const along = (axis: keyof Point, side: keyof Size): number => {
    const held = clamp(anchor[axis] - before[axis], 0, before[side]);
    const start = before[axis] + Math.round(held - (held * size[side]) / before[side]);
    const end = room[axis] + room[side];
    const first = before[axis] >= room[axis] ? room[axis] : -Infinity;
    const last = before[axis] + before[side] <= end ? end - size[side] : Infinity;
    return clamp(start, first, last);
  };
  return { x: along('x', 'width'), y: along('y', 'height'), ...size };
}
