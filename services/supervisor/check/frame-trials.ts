import {
  WpColorRepresentationSurfaceV1Coefficients as Coefficients,
  WpColorRepresentationSurfaceV1Range as Range,
} from '#protocols/color-representation-v1';
import { WpPresentationFeedbackKind as Kind } from '#protocols/presentation-time';
import type { Size } from '#shared/geometry/rect';
import { messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import type { AnyXConnection } from '#shared/x/connection';
import { colours, createBuffer, type BufferKind } from './probe/buffers';
import { ProbeClient, type EventArguments, type ProbeObject } from './probe/client';
import { openWindow } from './probe/window';

// `-check -frames`: draws through each path as a client would, and reads the result back from X.

export interface FrameResult {
  readonly label: string;
  readonly verdict: string;
  /** A path that is not offered has not failed. */
  readonly failed: boolean;
}

type Outcome = Omit<FrameResult, 'label'>;

/** YUV has fewer levels than RGB, and a 16-bit screen fewer still. */
const tolerance = 8;
const smallSize = { width: 256, height: 128 };
/** The first frames of a window come before it has settled. */
const [warmUpFrames, mostFrames, mostSeconds] = [6, 60, 2];

const shm: BufferKind = { memory: 'shm', format: 'XR24' };
const dmabuf: BufferKind = { memory: 'implicit', format: 'XR24' };

const bufferTrials: Readonly<Record<string, BufferKind>> = {
  'shm XRGB': shm,
  'shm ABGR': { memory: 'shm', format: 'AB24' },
  'dma-buf XRGB': dmabuf,
  'dma-buf with modifier': { memory: 'named', format: 'AR24' },
  'dma-buf XRGB, linear': { memory: 'linear', format: 'XR24' },
  'dma-buf ABGR': { memory: 'linear', format: 'AB24' },
  'dma-buf XBGR': { memory: 'linear', format: 'XB24' },
  'dma-buf NV12': { memory: 'linear', format: 'NV12' },
  'dma-buf NV12, BT.709': { memory: 'linear', format: 'NV12', bt709: true },
  'dma-buf P010': { memory: 'linear', format: 'P010' },
};

interface Animation {
  readonly kind: BufferKind;
  readonly fullscreen: boolean;
  readonly scaled?: boolean;
}

const animationTrials: Readonly<Record<string, Animation>> = {
  'Window, shm': { kind: shm, fullscreen: false },
  'Fullscreen, shm': { kind: shm, fullscreen: true },
  'Fullscreen, dma-buf': { kind: dmabuf, fullscreen: true },
  'Fullscreen, NV12': { kind: { memory: 'linear', format: 'NV12' }, fullscreen: true, scaled: true },
};

function show(surface: ProbeObject, buffer: ProbeObject): void {
  surface.send('attach', buffer, 0, 0).send('damage', 0, 0, 0x7fffffff, 0x7fffffff).send('commit');
}

async function pixelAt(x: AnyXConnection, drawable: number, left: number, top: number): Promise<number> {
  const reply = await x.getImage(drawable, { x: left, y: top, width: 1, height: 1 });
  if (!reply) throw new Error('the window cannot be read back');
  const [depth, value] = [reply.depth, reply.data.readUInt32LE(0)];
  const bits = depth === 30 ? [10, 10, 10] : depth === 16 ? [5, 6, 5] : [8, 8, 8];
  const level = (shift: number, width: number): number =>
    Math.round((((value >>> shift) % 2 ** width) * 255) / (2 ** width - 1));
  return (level(bits[0] + bits[1], bits[2]) << 16) | (level(bits[0], bits[1]) << 8) | level(0, bits[0]);
}

/** Reads the middle of each half of an area. */
async function judgeColours(
  x: AnyXConnection,
  drawable: number,
  left: number,
  top: number,
  { width, height }: Size,
): Promise<Outcome> {
  const seen = await Promise.all(
    [1, 3].map((quarter) => pixelAt(x, drawable, left + (width >> 1), top + ((height * quarter) >> 2))),
  );
  const differs = (colour: number, index: number): boolean =>
    [16, 8, 0].some(
      (shift) => Math.abs(((colour >> shift) & 255) - ((colours[index] >> shift) & 255)) > tolerance,
    );
  const named = (list: readonly number[]): string =>
    list.map((colour) => `#${colour.toString(16).padStart(6, '0')}`).join(' over ');
  const failed = seen.some(differs);
  return { failed, verdict: failed ? `WRONG: ${named(seen)}, and not ${named(colours)}` : 'right' };
}

async function tryBuffer(client: ProbeClient, x: AnyXConnection, kind: BufferKind): Promise<Outcome> {
  const surface = client.global('wl_compositor').send('create_surface');
  const role = client.global('test_manager').send('get_test_surface', surface);
  if (kind.bt709) {
    const representation = client.global('wp_color_representation_manager_v1').send('get_surface', surface);
    representation.send('set_coefficients_and_range', Coefficients.bt709, Range.limited);
  }
  const buffer = await createBuffer(client, kind, smallSize);
  show(surface, buffer);
  const [, [window]] = await role.event('mapped');
  const callback = surface.send('frame');
  show(surface, buffer);
  await callback.event('done');
  return judgeColours(x, Number(window), 0, 0, smallSize);
}

function describeFrames(frames: readonly EventArguments[]): string {
  const secondsOf = ([high, low, nanoseconds]: EventArguments): number =>
    Number(high) * 2 ** 32 + Number(low) + Number(nanoseconds) / 1e9;
  const rate = (frames.length - 1) / (secondsOf(frames[frames.length - 1]) - secondsOf(frames[0]));
  const count = (flag: Kind): number => frames.filter((frame) => Number(frame[6]) & flag).length;
  const hertz = 1e9 / Number(frames[0][3]);
  return `${rate.toFixed(0)} a second at ${hertz.toFixed(0)} Hz; of ${frames.length}, ${count(Kind.vsync)} synchronized and ${count(Kind.zeroCopy)} without a copy`;
}

async function tryAnimation(
  client: ProbeClient,
  x: AnyXConnection,
  { kind, fullscreen, scaled }: Animation,
): Promise<Outcome> {
  const outputs = client.bindAll('wl_output');
  const { surface, size: offered } = await openWindow(client, '12to11 -check', fullscreen);
  const size = offered ?? smallSize;
  const bufferSize = scaled ? smallSize : size;
  if (scaled)
    client
      .global('wp_viewporter')
      .send('get_viewport', surface)
      .send('set_destination', size.width, size.height);
  const buffers = [];
  while (buffers.length < 3) buffers.push(await createBuffer(client, kind, bufferSize));
  const frames: EventArguments[] = [];
  let outputId: unknown;
  for (
    let count = 0, end = Infinity;
    count < mostFrames && (frames.length < 3 || Date.now() < end);
    count++
  ) {
    const feedback = client.global('wp_presentation').send('feedback', surface);
    show(surface, buffers[count % buffers.length]);
    const [name, args] = await feedback.event('presented', 'discarded');
    if (count === warmUpFrames) end = Date.now() + mostSeconds * 1000;
    if (count >= warmUpFrames && name === 'presented') frames.push(args);
    outputId = feedback.last.get('sync_output')?.[0] ?? outputId;
  }
  if (frames.length < 3) throw new Error('its frames were not shown');
  if (!fullscreen) return { failed: false, verdict: describeFrames(frames) };
  const [left, top] = outputs.find(({ id }) => id === outputId)?.last.get('geometry') ?? [0, 0];
  const { failed, verdict } = await judgeColours(x, x.screen.root, Number(left), Number(top), size);
  return { failed, verdict: `${verdict}; ${describeFrames(frames)}` };
}

/** The reason why this daemon can't be asked to show such a buffer, if there is one. */
function obstacleTo(client: ProbeClient, { memory, format }: BufferKind): string | null {
  if (memory === 'shm') return null;
  if (!client.offers('wl_drm')) return 'no GPU buffers are offered';
  const isYuv = format === 'NV12' || format === 'P010';
  return isYuv && !client.offers('wp_color_representation_manager_v1') ? 'the renderer reads no YUV' : null;
}

/** Each trial is a client of its own, so that one that fails costs no other. */
export async function tryFrames(path: string, x: AnyXConnection): Promise<FrameResult[]> {
  const results: FrameResult[] = [];
  const attempt = async (
    label: string,
    kind: BufferKind,
    trial: (client: ProbeClient) => Promise<Outcome>,
  ): Promise<void> => {
    let client: ProbeClient | undefined;
    try {
      client = await ProbeClient.greet(system.connect(path));
      const obstacle = obstacleTo(client, kind);
      results.push({
        label,
        ...(obstacle ? { failed: false, verdict: `not tried: ${obstacle}` } : await trial(client)),
      });
    } catch (error) {
      results.push({ label, failed: true, verdict: `FAILED: ${messageOf(error)}` });
    }
    client?.close();
  };
  for (const [label, kind] of Object.entries(bufferTrials))
    await attempt(label, kind, (client) => tryBuffer(client, x, kind));
  for (const [label, animation] of Object.entries(animationTrials))
    await attempt(label, animation.kind, (client) => tryAnimation(client, x, animation));
  return results;
}
