import { ZwpLinuxBufferParamsV1Error as ParamsError } from '#protocols/linux-dmabuf-v1';
import { implicitModifier, linearModifier, type Dmabuf } from '#shared/messages/dmabuf';
import { system } from '#shared/native/system';
import { planeSizesOf } from '#shared/pixel-formats';

/** What is plainly wrong with a buffer. */
export function faultOf(dmabuf: Dmabuf): [ParamsError, string] | null {
  const { width, height, modifier, planes } = dmabuf;
  const sizes = planeSizesOf(dmabuf);
  // Other modifiers may add planes.
  const plain = modifier === linearModifier || modifier === implicitModifier;
  if (sizes && (plain ? planes.length !== sizes.length : planes.length < sizes.length))
    return [ParamsError.incomplete, `the format has ${sizes.length} planes, and not ${planes.length}`];
  if (width < 1 || height < 1) return [ParamsError.invalidDimensions, `invalid size ${width}x${height}`];
  // An importer without modifiers reads any plane as a linear one, and tiling only makes a plane larger.
  for (const [index, { fd, offset, stride }] of planes.entries()) {
    const { rowBytes = 0, rows = index === 0 ? height : 1 } = sizes?.[index] ?? {};
    // Some kernels don't say how large a dma-buf is.
    const room = system.fileSize(fd) || 2 ** 32;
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
