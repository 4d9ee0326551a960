import { readSync } from 'node:fs';
import { rect, type Rect } from '#shared/geometry/rect';

/** Within every X server's longest request. */
const stripBytes = 1 << 17;
/** Reading this much between two rows costs less than another system call. */
const mostSkippedBytes = 4096;

let strip: Buffer | undefined;

/** Where an image is in a file. */
export interface PlaneLayout {
  readonly offset: number;
  readonly stride: number;
  readonly texelBytes: number;
}

/**
 * Reads a part of a client's image without mapping it, so that a truncated file can't raise SIGBUS.
 * `take` gets some rows at a time, each padded to a multiple of `alignment`, in memory that is then reused.
 */
export function readStrips(
  fd: number,
  { offset, stride, texelBytes }: PlaneLayout,
  box: Rect,
  alignment: number,
  take: (area: Rect, bytes: Buffer) => void,
): void {
  const bytes = (strip ??= Buffer.alloc(stripBytes));
  const rowBytes = box.width * texelBytes;
  const paddedBytes = Math.ceil(rowBytes / alignment) * alignment;
  const atOnce = stride >= paddedBytes && stride - rowBytes <= mostSkippedBytes;
  const mostRows = Math.floor(stripBytes / (atOnce ? stride : paddedBytes));
  const read = (at: number, length: number, row: number): void => {
    const count = readSync(fd, bytes, at, length, offset + row * stride + box.x * texelBytes);
    // What a truncated file lacks must not be another client's pixels.
    if (count < length) bytes.fill(0, at + count, at + length);
  };
  for (let top = box.y; top < box.y + box.height; top += mostRows) {
    const rows = Math.min(box.y + box.height - top, mostRows);
    if (atOnce) read(0, (rows - 1) * stride + rowBytes, top);
    for (let row = 0; row < rows; row++) {
      if (!atOnce) read(row * paddedBytes, rowBytes, top + row);
      else if (stride > paddedBytes)
        bytes.copyWithin(row * paddedBytes, row * stride, row * stride + rowBytes);
    }
    take(rect(box.x, top, box.width, rows), bytes.subarray(0, rows * paddedBytes));
  }
}
