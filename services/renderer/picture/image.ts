import type { Point, Rect, Size } from '#shared/geometry/rect';

/** Rows of pixels without padding. Each takes 32 bits, however few its format has. */
export interface Image extends Size {
  readonly pixels: Uint32Array;
}

/** All zeros. */
export function createImage({ width, height }: Size): Image {
  return { width, height, pixels: new Uint32Array(width * height) };
}

/** Copies `area` of `source` to `to` in `target`, which may be the same image. */
export function copyPixels(source: Image, area: Rect, target: Image, to: Point): void {
  for (let step = 0; step < area.height; step++) {
    const row = to.y > area.y ? area.height - 1 - step : step;
    const from = (area.y + row) * source.width + area.x;
    target.pixels.set(source.pixels.subarray(from, from + area.width), (to.y + row) * target.width + to.x);
  }
}

export function crop(source: Image, area: Rect): Image {
  const image = createImage(area);
  copyPixels(source, area, image, { x: 0, y: 0 });
  return image;
}
