import type { WlCallback } from '#protocols/wayland';
import { withSameCause } from '#shared/actor/same-cause';
import { rectOfSize } from '#shared/geometry/rect';
import { emptyRegion, regionOf } from '#shared/geometry/region';
import type { ContentUpdate } from '#shared/messages/rendering';
import type { Resource } from '#shared/wayland/resource';
import type { BufferContext, ClientBuffer } from '../buffers/client-buffer';
import { limits } from '../limits';
import { Quota } from '#shared/wayland/quota';
import { addDamage, succeed, type Commit, type CommitListener } from './commit';
import type { SurfaceMapping } from './surface-mapping';

const pixelQuota = new Quota(limits.shownPixels, 'pixels in the buffers of its surfaces');

const pixelsOf = (buffer: ClientBuffer | null): number =>
  buffer ? buffer.storage.width * buffer.storage.height : 0;

/** A surface's picture, and all that waits for it to be drawn. */
export class Content {
  buffer: ClientBuffer | null = null;
  mapping: SurfaceMapping | null = null;
  callbacks: WlCallback[] = [];
  listeners: CommitListener[] = [];
  private damage = emptyRegion;
  /** Whether we read `buffer` on behalf of a frame that is still to be sent. */
  private unsent = false;
  /** The generation of the renderer that has a copy of the picture. */
  private knownTo = 0;
  /** The buffers of the last two frames. */
  private olderSent: ClientBuffer | null = null;
  private newerSent: ClientBuffer | null = null;

  constructor(
    private readonly surface: Resource,
    private readonly context: BufferContext,
  ) {}

  apply(commit: Commit): void {
    if (commit.buffer !== undefined) this.replaceBuffer(commit.buffer);
    if (commit.buffer) this.holdSyncWhileThreeAreBusy();
    if (commit.mapping !== undefined) this.mapping = commit.mapping;
    if (this.unsent && this.mapping) {
      // Damage holds for one mapping: under another, it may miss pixels or lie outside the buffer.
      this.damage = commit.mapping
        ? regionOf(rectOfSize(this.mapping.bufferSize))
        : addDamage(this.damage, commit.damage);
    }
    for (const callback of commit.callbacks) this.callbacks.push(callback);
    this.listeners = succeed(this.listeners, commit);
  }

  /** Hands new pixels, and the duty to release their buffer, to a frame. */
  takeUpdate(layer: number): ContentUpdate | null {
    const { buffer, damage } = this;
    const { rendererGeneration } = this.context;
    if (!buffer || (!this.unsent && this.knownTo === rendererGeneration)) return null;
    // A new renderer has only the last buffer to go by, although the client may have drawn in that since.
    if (!this.unsent) buffer.beginReading(false);
    buffer.passToRenderer();
    this.olderSent = this.newerSent;
    this.newerSent = buffer;
    this.unsent = false;
    this.knownTo = rendererGeneration;
    this.damage = emptyRegion;
    return { layer, buffer: buffer.handle, damage, clientHasSpare: buffer.hasSpare };
  }

  /** For a surface that is not on show. */
  discardListeners(): void {
    if (this.listeners.length > 0) for (const listener of this.listeners.splice(0)) listener.discarded();
  }

  clear(): void {
    this.replaceBuffer(null);
    this.mapping = null;
    for (const callback of this.callbacks.splice(0)) callback.abandon();
    this.discardListeners();
  }

  /** Mesa's software renderer crashes if more than two of its buffers are busy when its sync is answered. */
  private holdSyncWhileThreeAreBusy(): void {
    const { olderSent, newerSent } = this;
    if (!olderSent?.rendererReads || !newerSent?.rendererReads || olderSent.storage.kind !== 'shm') return;
    if (olderSent === newerSent || olderSent === this.buffer || newerSent === this.buffer) return;
    const stop = olderSent.readingEnded.listen(withSameCause(this.context.actor, (): void => stop()));
  }

  private replaceBuffer(buffer: ClientBuffer | null): void {
    try {
      pixelQuota.charge(this.surface.client, pixelsOf(buffer) - pixelsOf(this.buffer));
    } catch (error) {
      buffer?.endReading();
      throw error;
    }
    buffer?.addReference();
    if (this.unsent) this.buffer?.endReading();
    this.buffer?.dropReference();
    this.buffer = buffer;
    this.unsent = buffer !== null;
    if (buffer || this.knownTo === 0) return;
    this.context.renderer.dropContent(this.surface.handle);
    this.knownTo = 0;
  }
}
