export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Point, Size {}

export const origin: Point = { x: 0, y: 0 };
export const emptyRect: Rect = { x: 0, y: 0, width: 0, height: 0 };

export function rect(x: number, y: number, width: number, height: number): Rect {
  return { x, y, width, height };
}

export function rectOfSize({ width, height }: Size): Rect {
  return rect(0, 0, width, height);
}

export function isEmpty(size: Size): boolean {
  return size.width <= 0 || size.height <= 0;
}

export function samePoint(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function sameRect(a: Rect, b: Rect): boolean {
  return samePoint(a, b) && sameSize(a, b);
}

export function moveRect(area: Rect, dx: number, dy: number): Rect {
  // A sum with -0 is a boxed number. After one such field, V8 boxes those of every rectangle.
  return rect(area.x + (dx || 0), area.y + (dy || 0), area.width, area.height);
}

export function rectContains(area: Rect, x: number, y: number): boolean {
  return x >= area.x && y >= area.y && x < area.x + area.width && y < area.y + area.height;
}

export function intersectRects(a: Rect, b: Rect): Rect {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? rect(x, y, width, height) : emptyRect;
}

/** The smallest rectangle around both. An empty one takes no room. */
export function boundRects(a: Rect, b: Rect): Rect {
  if (isEmpty(a)) return b;
  if (isEmpty(b)) return a;
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  return rect(x, y, Math.max(a.x + a.width, b.x + b.width) - x, Math.max(a.y + a.height, b.y + b.height) - y);
}

/** Rounds position and size apart, as fractional-scale does, so a size never depends on the place. */
export function scaleRect(area: Rect, scale: number): Rect {
  const scaled = (length: number): number => Math.sign(length) * Math.round(Math.abs(length) * scale) + 0;
  return rect(scaled(area.x), scaled(area.y), scaled(area.width), scaled(area.height));
}

/** Moves every edge outwards, or inwards if `margin` is negative. */
export function growRect(area: Rect, margin: number): Rect {
  return rect(area.x - margin, area.y - margin, area.width + 2 * margin, area.height + 2 * margin);
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}
