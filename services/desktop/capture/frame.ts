import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import { coalesce } from '#shared/coalesce';
import type { CaptureBuffer, DesktopFacts } from '#shared/messages/desktop';
import { Quota } from '#shared/wayland/quota';
import type { Resource } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { XConnection } from '#shared/x/connection';
import { limits } from '../limits';
import type { RawInput } from '../raw-input';
import { CursorWatcher } from './cursor-watcher';
import { Damage } from './damage';
import type { Feed, FeedServices, Picture } from './feed';
import { PixelReader } from './pixel-reader';
import { WindowSources } from './source';

export const captureQuota = new Quota(limits.captureObjects, 'capture sessions and frames');

export interface CaptureServices extends FeedServices {
  readonly x: XConnection;
  readonly windows: WindowSources;
}

export async function openCaptureServices(
  x: XConnection,
  input: Promise<RawInput>,
): Promise<CaptureServices> {
  const [cursor, damage, windows] = await Promise.all([
    CursorWatcher.open(x, input),
    Damage.open(x),
    WindowSources.open(x),
  ]);
  return { x, cursor, damage, windows, pixels: new PixelReader(x) };
}

/** A frame of either protocol. Its requests that follow a buffer come by way of surface. */
export interface CaptureFrame extends Resource {
  /** It owns the buffer's descriptor, even if it throws. */
  attach(buffer: CaptureBuffer | null): void;
  capture(awaitDamage: boolean): void;
}

export function frameRequests(host: WaylandHost): Pick<DesktopFacts, 'attachBuffer' | 'capture'> {
  return {
    attachBuffer(ref, buffer) {
      const frame = host.find(ref) as CaptureFrame | undefined;
      if (frame) frame.attach(buffer);
      else if (buffer) closeSync(buffer.fd);
    },
    capture: (ref, awaitDamage) => (host.find(ref) as CaptureFrame | undefined)?.capture(awaitDamage),
  };
}

/** `coalesce`, as a listener that awaits nothing. */
export function coalesced(actor: Actor, task: () => Promise<void>): () => void {
  const run = coalesce(() => task().catch((error: unknown) => actor.onFault(error)));
  return () => void run();
}

/** Gives `then` the feed's next picture, or null if its source has gone. With `onlyIfNew` it waits for one that can be read. Returns how to cancel that. */
export function awaitPicture(
  actor: Actor,
  feed: Feed,
  onlyIfNew: boolean,
  then: (picture: Picture | 'unreadable' | null) => void,
): () => void {
  let wanted = true;
  const attempt = coalesced(actor, async () => {
    const picture = wanted ? await feed.take(onlyIfNew) : 'later';
    if (picture === 'later' && onlyIfNew) return;
    if (!wanted) return feed.forget();
    cancel();
    then(picture === 'later' ? 'unreadable' : picture);
  });
  const stopListening = feed.changed.listen(attempt);
  const cancel = (): void => {
    wanted = false;
    stopListening();
  };
  attempt();
  return cancel;
}

/** The monotonic clock as both protocols send it: high seconds, low seconds and nanoseconds. */
export function timeNow(): [number, number, number] {
  const microseconds = nowMicroseconds();
  return [0, Math.floor(microseconds / 1e6), Math.floor(microseconds % 1e6) * 1000];
}
