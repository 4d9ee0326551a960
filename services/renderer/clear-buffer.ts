import type { BufferStorage } from '#shared/messages/rendering';
import { pixelFormats } from '#shared/pixel-formats';
import type { Handle } from '#shared/wire/ref';
import { rectOfSize } from '#shared/geometry/rect';
import { readStrips } from './shm-reader';

/**
 * Whether a buffer is one transparent pixel. Stretched, that is how a client makes an invisible surface to hang
 * subsurfaces on. `pools` has the descriptors.
 */
export function isClear(storage: BufferStorage, pools: ReadonlyMap<Handle, number>): boolean {
  if (storage.kind === 'solid') return storage.colour[3] === 0;
  if (storage.kind !== 'shm' || storage.width * storage.height > 1) return false;
  const format = pixelFormats.get(storage.format);
  const fd = pools.get(storage.pool);
  if (!format?.alpha.bits || fd === undefined) return false;
  let clear = false;
  const layout = { ...storage, texelBytes: format.bytesPerPixel };
  readStrips(fd, layout, rectOfSize(storage), 1, (_, pixel) => (clear = pixel.every((byte) => byte === 0)));
  return clear;
}
