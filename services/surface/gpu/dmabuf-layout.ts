import { ZwpLinuxBufferParamsV1Error as ParamsError } from '#protocols/linux-dmabuf-v1';
import { implicitModifier, type Dmabuf } from '#shared/messages/dmabuf';
import { pixelFormats, shmCodeOf, yuvFormats } from '#shared/pixel-formats';

const linearModifier = 0n;

/** The least that each plane takes, for the formats whose layout we know. */
function planeSizesOf({ format, width, height }: Dmabuf): { rowBytes: number; rows: number }[] | null {
  const packed = pixelFormats.get(shmCodeOf(format));
  if (packed) return [{ rowBytes: width * packed.bytesPerPixel, rows: height }];
  const sizes = [];
  for (const { plane, texel, across, down } of yuvFormats.get(format) ?? [])
    sizes[plane] = { rowBytes: Math.ceil(width / across) * texel.length, rows: Math.ceil(height / down) };
  return sizes.length > 0 ? sizes : null;
}

/** What is plainly wrong with a buffer. `fileSizes` is by plane, and 0 where the kernel doesn't say. */
export function faultOf(dmabuf: Dmabuf, fileSizes: readonly number[]): [ParamsError, string] | null {
  const { width, height, modifier, planes } = dmabuf;
  const sizes = planeSizesOf(dmabuf);
  // Other modifiers may add planes, and lay them out as they like.
  const plain = modifier === linearModifier || modifier === implicitModifier;
  if (sizes && (plain ? planes.length !== sizes.length : planes.length < sizes.length))
    return [ParamsError.incomplete, `the format has ${sizes.length} planes, and not ${planes.length}`];
  if (width < 1 || height < 1) return [ParamsError.invalidDimensions, `invalid size ${width}x${height}`];
  for (const [index, { offset, stride }] of planes.entries()) {
    const { rowBytes = 0, rows = index === 0 ? height : 1 } = (plain ? sizes?.[index] : null) ?? {};
    const room = fileSizes[index] || 2 ** 32;
    if (stride < rowBytes)
      return [
        ParamsError.outOfBounds,
        `plane ${index} has rows of ${rowBytes} bytes, but a stride of ${stride}`,
      ];
    if (offset >= room || offset + stride * rows > room)
      return [
        ParamsError.outOfBounds,
        `plane ${index}, with stride ${stride} at offset ${offset}, does not fit in ${room} bytes`,
      ];
  }
  return null;
}
