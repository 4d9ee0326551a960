import { writeSync } from 'node:fs';
import type { WlShmFormat } from '#protocols/wayland';
import { intersectRects, rect, rectOfSize, type Point, type Size } from '#shared/geometry/rect';
import type { CaptureBuffer } from '#shared/messages/desktop';
import { pixelFormats, type Channel } from '#shared/pixel-formats';
import type { XVisual } from '#shared/x/setup';

export interface ImageShape extends Size {
  /** A `wl_shm` format. */
  readonly format: WlShmFormat;
}

/** Pixels as X gives them: each row is padded to four bytes. */
export interface Image extends ImageShape {
  readonly pixels: Buffer;
}

/** The format in which X gives a visual's pixels. */
export function formatOfVisual({
  depth,
  redMask,
}: Pick<XVisual, 'depth' | 'redMask'>): WlShmFormat | undefined {
  return [...pixelFormats.values()].find(
    ({ red, green, blue, alpha }) =>
      red.bits + green.bits + blue.bits + alpha.bits === depth &&
      alpha.bits === (depth === 32 ? 8 : 0) &&
      ((2 ** red.bits - 1) << red.shift) >>> 0 === redMask,
  )?.code;
}

const bytesPerPixel = (format: WlShmFormat): number => pixelFormats.get(format)?.bytesPerPixel ?? 4;
export const strideOf = ({ width, format }: ImageShape): number => (width * bytesPerPixel(format) + 3) & ~3;

export function sameShape(a: ImageShape, b: ImageShape): boolean {
  return a.width === b.width && a.height === b.height && a.format === b.format;
}

/** Blends premultiplied ARGB over an image. */
export function blend(image: Image, over: Image, { x, y }: Point): void {
  const format = pixelFormats.get(image.format);
  if (!format) return;
  const [size, stride] = [format.bytesPerPixel, strideOf(image)];
  const part = intersectRects(rect(x, y, over.width, over.height), rectOfSize(image));
  for (let row = part.y; row < part.y + part.height; row++) {
    for (let column = part.x; column < part.x + part.width; column++) {
      const [to, from] = [row * stride + column * size, ((row - y) * over.width + column - x) * 4];
      const [under, through] = [image.pixels.readUIntLE(to, size), 1 - over.pixels[from + 3] / 255];
      const mix = (pixel: number, { shift, bits }: Channel, byte: number): number => {
        const most = 2 ** bits - 1;
        const level = (over.pixels[from + byte] / 255) * most + ((under >>> shift) & most) * through;
        return (pixel & ~(most << shift)) | (Math.min(most, Math.round(level)) << shift);
      };
      const channels = [format.blue, format.green, format.red, format.alpha];
      image.pixels.writeUIntLE(channels.reduce(mix, under) >>> 0, to, size);
    }
  }
}

export function turnedShape({ width, height, format }: ImageShape, transform: number): ImageShape {
  return transform & 1 ? { width: height, height: width, format } : { width, height, format };
}

/** What a monitor with that `wl_output.transform` scans out for an upright image. */
export function turned(image: Image, transform: number): Image {
  if (transform === 0) return image;
  const { width, height } = image;
  const shape = turnedShape(image, transform);
  const [size, fromStride, toStride] = [bytesPerPixel(image.format), strideOf(image), strideOf(shape)];
  const pixels = Buffer.alloc(toStride * shape.height);
  const turns = transform & 3;
  for (let y = 0; y < height; y++) {
    for (let column = 0; column < width; column++) {
      const x = transform & 4 ? width - 1 - column : column;
      const toX = turns === 0 ? x : turns === 1 ? y : turns === 2 ? width - 1 - x : height - 1 - y;
      const toY = turns === 0 ? y : turns === 1 ? width - 1 - x : turns === 2 ? height - 1 - y : x;
      for (let byte = 0; byte < size; byte++)
        pixels[toY * toStride + toX * size + byte] = image.pixels[y * fromStride + column * size + byte];
    }
  }
  return { ...shape, pixels };
}

/** We never map a client's memory. Returns whether its file took it all. */
export function writeImage(image: Image, { fd, offset, stride }: CaptureBuffer): boolean {
  const [rowBytes, ownStride] = [image.width * bytesPerPixel(image.format), strideOf(image)];
  const write = (from: number, length: number, to: number): boolean =>
    writeSync(fd, image.pixels, from, length, offset + to) === length;
  try {
    if (stride === ownStride) return write(0, stride * (image.height - 1) + rowBytes, 0);
    for (let row = 0; row < image.height; row++)
      if (!write(row * ownStride, rowBytes, row * stride)) return false;
    return true;
  } catch {
    return false;
  }
}
