import { closeSync } from 'node:fs';
import {
  ExtImageCopyCaptureFrameV1,
  ExtImageCopyCaptureFrameV1Error as FrameError,
  ExtImageCopyCaptureFrameV1FailureReason as Failure,
  ExtImageCopyCaptureSessionV1,
  ExtImageCopyCaptureSessionV1Error,
} from '#protocols/ext-image-copy-capture-v1';
import type { Actor } from '#shared/actor/actor';
import type { CaptureBuffer } from '#shared/messages/desktop';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Feed, Picture } from './feed';
import { awaitPicture, captureQuota, coalesced, timeNow, type CaptureFrame } from './frame';
import { sameShape, writeImage, type ImageShape } from './image';

class Frame extends ExtImageCopyCaptureFrameV1 implements CaptureFrame {
  /** Undefined until one is attached, and null if that is no shared memory. */
  private buffer: CaptureBuffer | null | undefined;
  private cancel: (() => void) | null = null;

  constructor(
    id: NewId,
    private readonly session: Session,
  ) {
    super(id);
  }

  attach(buffer: CaptureBuffer | null): void {
    this.dropBuffer();
    this.buffer = buffer;
    this.checkUnused();
  }

  /** The whole buffer is written each time. */
  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.checkUnused();
    if (x < 0 || y < 0 || width <= 0 || height <= 0)
      throw new ProtocolError(
        this,
        FrameError.invalidBufferDamage,
        `invalid damage of ${width}x${height} at ${x},${y}`,
      );
  }

  capture(): void {
    const { actor, feed } = this.session;
    this.checkUnused();
    if (this.buffer === undefined) throw new ProtocolError(this, FrameError.noBuffer, 'it has no buffer');
    // Only after a session's first picture may a frame wait for a change, such as its window being shown again.
    this.cancel = awaitPicture(actor, feed, this.session.hasDelivered, (picture) => {
      if (picture !== 'unreadable') this.session.setShape(picture?.image ?? null);
      const failure =
        picture === 'unreadable' ? Failure.unknown : picture ? this.deliver(picture) : Failure.stopped;
      this.session.hasDelivered ||= failure === null;
      if (failure !== null) feed.forget();
      if (failure !== null) this.sendFailed(failure);
      this.dropBuffer();
    });
  }

  protected override cleanUp(): void {
    this.cancel?.();
    this.dropBuffer();
    this.session.closeIfUnused();
  }

  private deliver({ image, damage }: Picture): Failure | null {
    if (!this.buffer || !sameShape(image, this.buffer)) return Failure.bufferConstraints;
    if (!writeImage(image, this.buffer)) return Failure.unknown;
    this.sendTransform(0);
    this.sendDamage(damage.x, damage.y, damage.width, damage.height);
    this.sendPresentationTime(...timeNow());
    this.sendReady();
    return null;
  }

  private checkUnused(): void {
    if (this.cancel) throw new ProtocolError(this, FrameError.alreadyCaptured, 'it was already captured');
  }

  private dropBuffer(): void {
    if (this.buffer) closeSync(this.buffer.fd);
    this.buffer = null;
  }
}

/** Tells a client what buffer a feed needs, and makes its frames. */
export class Session extends ExtImageCopyCaptureSessionV1 {
  hasDelivered = false;
  private shape: ImageShape | 'stopped' | null = null;
  private frame: Frame | null = null;
  private readonly stopListening: () => void;

  constructor(
    id: NewId,
    readonly actor: Actor,
    readonly feed: Feed,
  ) {
    super(id);
    const describe = async (): Promise<void> => this.setShape(await feed.shape());
    this.stopListening = feed.changed.listen(coalesced(actor, describe));
    void actor.holdBarrier(describe());
    captureQuota.charge(this.client, 1);
  }

  createFrame(id: NewId): Frame {
    if (this.frame?.alive)
      throw new ProtocolError(
        this,
        ExtImageCopyCaptureSessionV1Error.duplicateFrame,
        'its last frame is not destroyed',
      );
    return (this.frame = new Frame(id, this));
  }

  setShape(shape: ImageShape | null): void {
    if (this.shape === 'stopped' || (shape && this.shape && sameShape(shape, this.shape))) return;
    this.shape = shape ? { width: shape.width, height: shape.height, format: shape.format } : 'stopped';
    if (!shape) return this.sendStopped();
    this.sendBufferSize(shape.width, shape.height);
    this.sendShmFormat(shape.format);
    this.sendDone();
  }

  /** A frame outlives its session. */
  closeIfUnused(): void {
    if (this.alive || this.frame?.alive) return;
    this.feed.close();
    captureQuota.charge(this.client, -1);
  }

  protected override cleanUp(): void {
    this.stopListening();
    this.closeIfUnused();
  }
}
