import { closeSync, openSync } from 'node:fs';
import { onCleanUp, useDesktop, type WaylandClient } from '#test/harness/index';
import { cards, type DrmServerOptions } from '#test/lab/drm-xorg';

const addon = { exports: {} as any };
process.dlopen(addon, process.env.IOCTL_ADDON);

const requests = {
  createDumb: 0xc02064b2,
  handleToFd: 0xc00c642d,
  fdToHandle: 0xc00c642e,
  getResources: 0xc04064a0,
  authenticate: 0x40046411,
  attachFence: 0xc0106441,
  signalFence: 0x40086442,
  exportFence: 0xc0086202,
  getCrtc: 0xc06864a1,
  createSyncobj: 0xc00864bf,
  syncobjToFd: 0xc01064c1,
  querySyncobj: 0xc01864cb,
  signalSyncobj: 0xc01864cd,
};

export const implicit = 0x00ffffffffffffffn;
export const linear = 0n;
export const fourcc = (letters: string) => Buffer.from(letters).readUInt32LE();

/** The structure goes in and comes out as 32-bit words. Those that are not given are 0. */
export function ioctl(fd: number, request: keyof typeof requests, ...words: number[]) {
  const structure = new Uint32Array(32);
  structure.set(words);
  addon.exports.ioctl(fd, requests[request], Buffer.from(structure.buffer));
  return structure;
}

let cardPath = cards.virtio;

/** For a `describe` block. Buffers are then allocated on that server's GPU. */
export function useDrmDesktop(options: DrmServerOptions & { daemon?: object | false } = {}) {
  beforeAll(() => void (cardPath = cards[options.gpu ?? 'virtio']));
  return useDesktop({ server: 'drm', ...options });
}

/** Two words that point to an array, for a structure. */
function pointerTo(array: Uint32Array | BigUint64Array) {
  const address: bigint = addon.exports.addressOf(array);
  return [Number(address & 0xffffffffn), Number(address >> 32n)];
}

/** Memory that V8 does not move. */
const pinned = (bytes: number) => new ArrayBuffer(bytes);

/** Gives a function for the id of the framebuffer that the kernel scans out, which a page flip changes. */
export function watchScanout() {
  const card = closedWithTest(openSync(cardPath, 'r+'));
  const crtcs = new Uint32Array(pinned(4));
  ioctl(card, 'getResources', 0, 0, ...pointerTo(crtcs), 0, 0, 0, 0, 0, 1);
  return () => ioctl(card, 'getCrtc', 0, 0, 0, crtcs[0])[4];
}

/** A DRM timeline, with its descriptor. */
export function createTimeline() {
  const device = closedWithTest(openSync('/dev/dri/renderD128', 'r+'));
  const handles = new Uint32Array(pinned(4)).fill(ioctl(device, 'createSyncobj')[0]);
  const points = new BigUint64Array(pinned(8));
  const ask = (request: 'querySyncobj' | 'signalSyncobj', point: bigint) => {
    points[0] = point;
    ioctl(device, request, ...pointerTo(handles), ...pointerTo(points), 1);
    return points[0];
  };
  return {
    fd: closedWithTest(ioctl(device, 'syncobjToFd', handles[0])[2]),
    signal: (point: bigint) => void ask('signalSyncobj', point),
    value: () => ask('querySyncobj', 0n),
  };
}

function closedWithTest(fd: number) {
  onCleanUp(() => closeSync(fd));
  return fd;
}

/** A dma-buf that holds `bytes`. Only the primary node can allocate here. */
export function allocate(bytes: Buffer) {
  const card = closedWithTest(openSync(cardPath, 'r+'));
  const handle = ioctl(card, 'createDumb', Math.ceil(bytes.length / 4096), 1024, 32)[4];
  const fd = closedWithTest(ioctl(card, 'handleToFd', handle, 2 /* for writing too */)[2]);
  addon.exports.store(fd, bytes);
  return fd;
}

const fenceLifeMs = 10_000;
let lastFenceAt = Infinity;

/** The kernel signals a fence by itself in the end. If a slow machine took that long, the test proved nothing, and runs again. */
export function withinFenceLife(body: (...args) => Promise<void>) {
  return async (...args) => {
    for (let tries = 1; ; tries++) {
      lastFenceAt = Infinity;
      try {
        return await body(...args);
      } catch (error) {
        if (tries === 3 || performance.now() - lastFenceAt < fenceLifeMs) throw error;
      }
    }
  };
}

/** Makes the GPU seem to write or read a dma-buf until `signal`. */
export function occupy(dmabuf: number, use: 'write' | 'read') {
  const vgem = closedWithTest(openSync('/dev/dri/renderD129', 'r+'));
  const [handle] = ioctl(vgem, 'fdToHandle', 0, 0, dmabuf);
  lastFenceAt = performance.now();
  const fence = ioctl(vgem, 'attachFence', handle, Number(use === 'write'))[2];
  return () => void ioctl(vgem, 'signalFence', fence);
}

/** A `sync_file` that has nothing to do with any buffer on show. */
export function createFence() {
  const dmabuf = allocate(Buffer.alloc(1));
  const signal = occupy(dmabuf, 'write');
  return { fd: closedWithTest(ioctl(dmabuf, 'exportFence', 1)[1]), signal };
}

export function addPlane(
  params,
  fd: number,
  { index = 0, offset = 0, stride = 256, modifier = implicit } = {},
) {
  params.add(fd, index, offset, stride, Number(modifier >> 32n), Number(modifier & 0xffffffffn));
}

/** A `wl_buffer` by `create_immed`. It also has `fd` and `paint(paint)`. */
export function createDmabuf(client: WaylandClient, paint, options = {}) {
  const { width = 64, height = 16, format = 'AR24', flags = 0, modifier = implicit } = options as any;
  const pixelsOf = (source) => {
    const pixels = new Uint32Array(width * height);
    if (typeof source === 'number') pixels.fill(source);
    else pixels.forEach((_, at) => (pixels[at] = source(at % width, Math.floor(at / width))));
    return Buffer.from(pixels.buffer);
  };
  const fd = allocate(pixelsOf(paint));
  const params = client.global('zwp_linux_dmabuf_v1').create_params();
  addPlane(params, fd, { stride: width * 4, modifier });
  const buffer = params.create_immed(width, height, fourcc(format), flags);
  params.destroy();
  Object.defineProperty(buffer, 'fd', { value: fd });
  return Object.defineProperty(buffer, 'paint', {
    value: (source) => addon.exports.store(fd, pixelsOf(source)),
  });
}
