import { closeSync, openSync, readdirSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import type { Size } from '#shared/geometry/rect';
import { implicitModifier, linearModifier } from '#shared/messages/dmabuf';
import { drm, type Allocation } from '#shared/native/drm';
import { system } from '#shared/native/system';
import { fourcc, pixelFormats, shmCodeOf } from '#shared/pixel-formats';
import type { ProbeClient, ProbeObject } from './client';

/** What every buffer shows: one colour above, and another below, so that a picture upside down is noticed. */
export const colours = [0xc04020, 0x2050a0] as const;

/** How a buffer holds its picture. */
export interface BufferKind {
  /** Its letters in `drm_fourcc.h`. */
  readonly format: 'AR24' | 'XR24' | 'AB24' | 'XB24' | 'NV12' | 'P010';
  /** A dma-buf's layout is the driver's choice unless it is `linear`. With `named`, its modifier is sent too. */
  readonly memory: 'shm' | 'implicit' | 'named' | 'linear';
  /** For YUV: its matrix is BT.709, and not BT.601. */
  readonly bt709?: boolean;
}

function rgbRow(colour: number, format: string, bytes: number): Buffer {
  const { red, green, blue } = pixelFormats.get(shmCodeOf(fourcc(format))) ?? {};
  const pixel = Buffer.alloc(4, 0xff);
  [blue, green, red].forEach((channel, index) => (pixel[(channel?.shift ?? 0) / 8] = colour >> (index * 8)));
  return Buffer.alloc(bytes, pixel);
}

/** In limited range. */
function yuvOf(colour: number, bt709 = false): number[] {
  const [red, green, blue] = [16, 8, 0].map((shift) => ((colour >> shift) & 255) / 255);
  const [kr, kb] = bt709 ? [0.2126, 0.0722] : [0.299, 0.114];
  const y = kr * red + (1 - kr - kb) * green + kb * blue;
  return [16 + 219 * y, 128 + (112 * (blue - y)) / (1 - kb), 128 + (112 * (red - y)) / (1 - kr)].map(
    Math.round,
  );
}

/** Rows of four bytes for each pixel. A YUV picture uses only their beginnings, and has its chroma below its luma. */
function pixelsOf({ format, bt709 }: BufferKind, { width, height }: Size): Buffer {
  const bytes = width * 4;
  const halves = (rows: number, rowOf: (colour: number) => Buffer): Buffer[] =>
    colours.map((colour, half) => Buffer.alloc(bytes * ((rows + half) >> 1), rowOf(colour)));
  if (format !== 'NV12' && format !== 'P010')
    return Buffer.concat(halves(height, (colour) => rgbRow(colour, format, bytes)));
  const samples = (levels: number[]): Buffer =>
    Buffer.alloc(bytes, Buffer.from(format === 'P010' ? levels.flatMap((level) => [0, level]) : levels));
  return Buffer.concat([
    ...halves(height, (colour) => samples(yuvOf(colour, bt709).slice(0, 1))),
    ...halves(height / 2, (colour) => samples(yuvOf(colour, bt709).slice(1))),
  ]);
}

/** Software drivers allocate only on a device's primary node. */
function allocate(node: string, { width, height }: Size, linear: boolean, pixels: Buffer): Allocation {
  const siblings = readdirSync(`/sys/class/drm/${basename(node)}/device/drm`).filter((name) =>
    name.startsWith('card'),
  );
  let failure: unknown;
  for (const path of [node, ...siblings.map((name) => `/dev/dri/${name}`)]) {
    let device = -1;
    try {
      device = openSync(path, 'r+');
      return drm().allocate(device, width, height, linear, pixels);
    } catch (error) {
      failure ??= error;
    } finally {
      if (device >= 0) closeSync(device);
    }
  }
  throw failure;
}

/** A YUV one's height must be a multiple of 4. Throws if it can't be allocated or imported. */
export async function createBuffer(client: ProbeClient, kind: BufferKind, size: Size): Promise<ProbeObject> {
  const { width, height } = size;
  const pixels = pixelsOf(kind, size);
  if (kind.memory === 'shm') {
    const fd = system.createMemoryFile('probe');
    writeSync(fd, pixels);
    const pool = client.global('wl_shm').send('create_pool', fd, pixels.length);
    closeSync(fd);
    return pool.send('create_buffer', 0, width, height, width * 4, shmCodeOf(fourcc(kind.format)));
  }
  const [, [node]] = await client.global('wl_drm').event('device');
  const rows = pixels.length / (width * 4);
  const allocated = allocate(String(node), { width, height: rows }, kind.memory === 'linear', pixels);
  const { fd, stride } = allocated;
  const modifier = { implicit: implicitModifier, named: allocated.modifier, linear: linearModifier }[
    kind.memory
  ];
  const params = client.global('zwp_linux_dmabuf_v1', 4).send('create_params');
  for (let plane = 0; plane < (rows > height ? 2 : 1); plane++)
    params.send(
      'add',
      fd,
      plane,
      plane * stride * height,
      stride,
      Number(modifier >> 32n),
      Number(modifier & 0xffffffffn),
    );
  closeSync(fd);
  const buffer = params.send('create_immed', width, height, fourcc(kind.format), 0);
  await client.roundTrip();
  if (params.last.has('failed')) throw new Error('the renderer cannot import it');
  return buffer;
}
