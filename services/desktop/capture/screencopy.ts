import { closeSync } from 'node:fs';
import {
  ZwlrScreencopyFrameV1,
  ZwlrScreencopyFrameV1Error,
  ZwlrScreencopyManagerV1,
} from '#protocols/wlr-screencopy-v1';
import { rect, rectOfSize, scaleRect, type Rect } from '#shared/geometry/rect';
import type { CaptureBuffer } from '#shared/messages/desktop';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Ref } from '#shared/wire/ref';
import type { Outputs } from '../outputs';
import { SourceFeed, type Feed, type Picture } from './feed';
import { awaitPicture, captureQuota, timeNow, type CaptureFrame, type CaptureServices } from './frame';
import { sameShape, strideOf, turned, turnedShape, writeImage, type ImageShape } from './image';
import { outputExtent, outputSource } from './source';

/** How many feeds a manager keeps, with their damage, between one frame and the next. */
const mostIdleFeeds = 8;

interface Subject {
  readonly output: Ref;
  readonly part: Rect | undefined;
  readonly paintsCursor: boolean;
}

class Frame extends ZwlrScreencopyFrameV1 implements CaptureFrame {
  private readonly transform: number;
  private readonly shape: ImageShape | null;
  private buffer: CaptureBuffer | null = null;
  private used = false;
  private finish = (): void => {};

  constructor(
    id: NewId,
    private readonly manager: Manager,
    private readonly subject: Subject,
  ) {
    super(id);
    const { services, outputs } = manager;
    const extent = outputExtent(services.x, outputs, subject.output, subject.part);
    this.transform = outputs.placeOf(subject.output)?.transform ?? 0;
    const shape = (this.shape = extent && turnedShape(extent, this.transform));
    captureQuota.charge(this.client, 1);
    if (shape) this.sendBuffer(shape.format, shape.width, shape.height, strideOf(shape));
    if (shape) this.sendBufferDone();
    else this.sendFailed();
  }

  attach(buffer: CaptureBuffer | null): void {
    const { shape, used } = this;
    this.used = true;
    if (!used && shape && buffer && sameShape(buffer, shape)) return void (this.buffer = buffer);
    if (buffer) closeSync(buffer.fd);
    if (used) throw new ProtocolError(this, ZwlrScreencopyFrameV1Error.alreadyUsed, 'it was already copied');
    if (shape)
      throw new ProtocolError(
        this,
        ZwlrScreencopyFrameV1Error.invalidBuffer,
        'the buffer is not as the frame described it',
      );
  }

  capture(awaitDamage: boolean): void {
    const { manager, subject, buffer } = this;
    if (!buffer || !this.client.connected) return;
    const feed = manager.takeFeed(subject);
    const cancel = awaitPicture(manager.services.x.actor, feed, awaitDamage, (picture) => {
      if (!picture || picture === 'unreadable' || !this.deliver(picture, buffer, awaitDamage))
        this.sendFailed();
      this.finish();
      this.dropBuffer();
    });
    this.finish = () => {
      this.finish = () => {};
      cancel();
      manager.returnFeed(subject, feed, awaitDamage);
    };
  }

  protected override cleanUp(): void {
    this.finish();
    this.dropBuffer();
    captureQuota.charge(this.client, -1);
  }

  private deliver(picture: Picture, buffer: CaptureBuffer, tellsDamage: boolean): boolean {
    const image = turned(picture.image, this.transform);
    if (!sameShape(image, buffer) || !writeImage(image, buffer)) return false;
    const { x, y, width, height } = this.transform === 0 ? picture.damage : rectOfSize(image);
    this.sendFlags(0);
    if (tellsDamage) this.sendDamage(x, y, width, height);
    this.sendReady(...timeNow());
    return true;
  }

  private dropBuffer(): void {
    if (this.buffer) closeSync(this.buffer.fd);
    this.buffer = null;
  }
}

const keyOf = ({ output, part, paintsCursor }: Subject): string =>
  JSON.stringify([output.key, part, paintsCursor]);

class Manager extends ZwlrScreencopyManagerV1 {
  /** Damage counts from this manager's last frame of the same thing. */
  private readonly idleFeeds = new Map<string, Feed>();

  constructor(
    id: NewId,
    readonly services: CaptureServices,
    readonly outputs: Outputs,
  ) {
    super(id);
    captureQuota.charge(this.client, 1);
  }

  captureOutput(id: NewId, overlayCursor: number, output: Ref): Frame {
    return new Frame(id, this, { output, part: undefined, paintsCursor: overlayCursor !== 0 });
  }

  captureOutputRegion(
    id: NewId,
    overlayCursor: number,
    output: Ref,
    x: number,
    y: number,
    width: number,
    height: number,
  ): Frame {
    const part = scaleRect(rect(x, y, Math.max(0, width), Math.max(0, height)), this.outputs.scaleOf(output));
    return new Frame(id, this, { output, part, paintsCursor: overlayCursor !== 0 });
  }

  takeFeed(subject: Subject): Feed {
    const { services, outputs } = this;
    const feed = this.idleFeeds.get(keyOf(subject));
    this.idleFeeds.delete(keyOf(subject));
    return (
      feed ??
      new SourceFeed(
        services,
        outputSource(services.x, outputs, subject.output, subject.part),
        subject.paintsCursor,
      )
    );
  }

  returnFeed(subject: Subject, feed: Feed, keep: boolean): void {
    const { idleFeeds } = this;
    if (keep && this.alive && idleFeeds.size < mostIdleFeeds && !idleFeeds.has(keyOf(subject)))
      idleFeeds.set(keyOf(subject), feed);
    else feed.close();
  }

  protected override cleanUp(): void {
    for (const feed of this.idleFeeds.values()) feed.close();
    this.idleFeeds.clear();
    captureQuota.charge(this.client, -1);
  }
}

export function offerScreencopy(host: WaylandHost, services: CaptureServices, outputs: Outputs): void {
  host.offer(Manager, (id) => new Manager(id, services, outputs));
}
