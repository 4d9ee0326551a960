import { closeSync, ftruncateSync, writeSync } from 'node:fs';
import { system } from '#shared/native/system';
import { onCleanUp } from './lifetime';
import type { WaylandClient } from './wayland-client';
import type { WaylandObject } from './wayland-object';
import { signatureOf } from './wayland-object';

/** A pixel's value in the buffer's format, or a function that gives each one. */
export type Paint = number | ((x: number, y: number) => number);

export interface BufferOptions {
  width: number;
  height: number;
  paint?: Paint;
  /** A name from `wl_shm.format`. Default `argb8888`. */
  format?: string;
  stride?: number;
  offset?: number;
}

/** `rgb565` has 5 + 6 + 5 bits, and `xrgb2101010` has 2 + 10 + 10 + 10. */
function bytesPerPixel(format: string) {
  return format.match(/10|\d/g).reduce((bits, channel) => bits + Number(channel), 0) / 8;
}

/** A memory file of that size that is closed with the test. */
export function memoryFile(size: number) {
  const fd = system.createMemoryFile('test');
  onCleanUp(() => closeSync(fd));
  ftruncateSync(fd, size);
  return fd;
}

/** A `wl_buffer` in a pool of its own. It also has `width`, `height`, `pool`, `fd` and `paint(paint)`. */
export function createBuffer(client: WaylandClient, options: BufferOptions): WaylandObject {
  const { width, height, format = 'argb8888', offset = 0 } = options;
  const pixelSize = bytesPerPixel(format);
  const { stride = (width * pixelSize + 3) & ~3 } = options;
  const size = offset + stride * height;
  const fd = memoryFile(size);
  const paint = (source: Paint) => {
    const bytes = Buffer.alloc(stride * height);
    const pixel = Buffer.alloc(4);
    if (typeof source === 'number') pixel.writeUInt32LE(source >>> 0);
    for (let y = 0; y < height; y++) {
      const row = bytes.subarray(y * stride, y * stride + width * pixelSize);
      if (typeof source === 'number') row.fill(pixel.subarray(0, pixelSize));
      else for (let x = 0; x < width; x++) row.writeUIntLE(source(x, y) >>> 0, x * pixelSize, pixelSize);
    }
    writeSync(fd, bytes, 0, bytes.length, offset);
  };
  if (options.paint !== undefined) paint(options.paint);
  const pool = client.global('wl_shm').create_pool(fd, size);
  const buffer = pool.create_buffer(
    offset,
    width,
    height,
    stride,
    signatureOf('wl_shm').enums.format[format],
  );
  for (const [name, value] of Object.entries({ width, height, pool, fd, paint }))
    Object.defineProperty(buffer, name, { value });
  return buffer;
}

/** Attaches a buffer, or a new one made from options, and damages all of it. Does not commit. */
export function attach(surface: WaylandObject, source: WaylandObject | BufferOptions) {
  const buffer = 'interfaceName' in source ? source : createBuffer(surface.client, source);
  surface.attach(buffer, 0, 0);
  surface.damage(0, 0, 0x7fffffff, 0x7fffffff);
  return buffer;
}

/** Commits, and resolves with the time of the frame callback. */
export async function commitFrame(surface: WaylandObject) {
  const callback = surface.frame();
  surface.commit();
  return (await callback.next('done')).callback_data;
}
