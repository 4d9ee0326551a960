import { intersectRects, rect, rectOfSize, type Rect, type Size } from './rect';

/** Maps `(x, y)` to `(xx·x + xy·y + x0, yx·x + yy·y + y0)`. */
export interface Matrix {
  readonly xx: number;
  readonly xy: number;
  readonly x0: number;
  readonly yx: number;
  readonly yy: number;
  readonly y0: number;
}

export const identity: Matrix = { xx: 1, xy: 0, x0: 0, yx: 0, yy: 1, y0: 0 };

/** Which part of a buffer is shown, and which way up. */
export interface BufferView {
  readonly bufferSize: Size;
  /** A `wl_output.transform`: how the client has turned the picture to store it. */
  readonly transform: number;
  /** In pixels of the upright picture. May be fractional. */
  readonly source: Rect;
}

export function uprightSize({ width, height }: Size, transform: number): Size {
  return transform & 1 ? { width: height, height: width } : { width, height };
}

/** From a picture of `size` that shows the view, to the buffer's pixels. */
export function toBufferMatrix({ bufferSize, transform, source }: BufferView, size: Size): Matrix {
  const upright = uprightSize(bufferSize, transform);
  const turns = transform & 3;
  // A transform is a flip and then quarter turns anticlockwise, which comes to mirroring and swapping axes.
  const mirrorsX = (turns === 1 || turns === 2) !== transform >= 4;
  const mirrorsY = turns >= 2;
  const xScale = (mirrorsX ? -source.width : source.width) / size.width;
  const yScale = (mirrorsY ? -source.height : source.height) / size.height;
  const xStart = mirrorsX ? upright.width - source.x : source.x;
  const yStart = mirrorsY ? upright.height - source.y : source.y;
  return turns & 1
    ? { xx: 0, xy: yScale, x0: yStart, yx: xScale, yy: 0, y0: xStart }
    : { xx: xScale, xy: 0, x0: xStart, yx: 0, yy: yScale, y0: yStart };
}

/** The same view of a buffer whose rows are stored from the bottom up. */
export function upsideDown({ bufferSize, transform, source }: BufferView): BufferView {
  return { bufferSize, transform: transform ^ (transform & 1 ? 4 : 6), source };
}

/** The buffer's pixels that the view shows, wholly or in part. */
export function croppedPixelsOf(view: BufferView): Rect {
  const { source, bufferSize } = view;
  return intersectRects(
    coverMapped(toBufferMatrix(view, source), rectOfSize(source)),
    rectOfSize(bufferSize),
  );
}

export function invert({ xx, xy, x0, yx, yy, y0 }: Matrix): Matrix {
  const determinant = xx * yy - xy * yx;
  // `-xy` would give -0, which V8 boxes, and then drops the code that it optimized for small integers.
  return {
    xx: yy / determinant,
    xy: (0 - xy) / determinant,
    x0: (xy * y0 - yy * x0) / determinant,
    yx: (0 - yx) / determinant,
    yy: xx / determinant,
    y0: (yx * x0 - xx * y0) / determinant,
  };
}

/** The same mapping, for coordinates whose origin is at `(x, y)`. */
export function withOrigin(matrix: Matrix, x: number, y: number): Matrix {
  const { xx, xy, x0, yx, yy, y0 } = matrix;
  return { xx, xy, x0: xx * x + xy * y + x0, yx, yy, y0: yx * x + yy * y + y0 };
}

/** Whether it only moves pixels, by whole steps. */
export function isShift({ xx, yy, x0, y0 }: Matrix): boolean {
  return xx === 1 && yy === 1 && Number.isInteger(x0) && Number.isInteger(y0);
}

/** The whole pixels that the mapped rectangle touches. The matrix keeps edges parallel to the axes. */
export function coverMapped({ xx, xy, x0, yx, yy, y0 }: Matrix, { x, y, width, height }: Rect): Rect {
  const startX = xx * x + xy * y + x0;
  const startY = yx * x + yy * y + y0;
  const endX = startX + xx * width + xy * height;
  const endY = startY + yx * width + yy * height;
  const left = Math.floor(Math.min(startX, endX));
  const top = Math.floor(Math.min(startY, endY));
  return rect(left, top, Math.ceil(Math.max(startX, endX)) - left, Math.ceil(Math.max(startY, endY)) - top);
}
