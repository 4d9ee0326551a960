import type { Size } from '#shared/geometry/rect';
import type { Dmabuf } from '#shared/messages/dmabuf';
import { isOpaque, planeSizesOf, shmCodeOf } from '#shared/pixel-formats';
import type { Client } from '#shared/wayland/client';
import { LimitError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { within } from '#shared/within';
import { ClientBuffer, RendererCopy } from '../buffers/client-buffer';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { limits } from '../limits';
import { closeCharged } from './client-descriptors';
import type { Fences } from './fences';

// Android aborts when its socket fills, so a renderer that is stalled or absent must not keep us from reading it.
const mostOpenVerdicts = 16;
const immediateVerdictMilliseconds = 500;

/** A dma-buf's descriptors, which we keep to wait on, and for the next renderer. */
class Image {
  readonly id: number;
  private readonly copy = new RendererCopy(this.context);

  constructor(
    private readonly context: Context,
    private readonly client: Client,
    readonly dmabuf: Dmabuf,
  ) {
    this.id = context.nextId();
  }

  introduce(): void {
    this.copy.ensure((duplicate) => {
      const planes = this.dmabuf.planes.map((plane) => ({ ...plane, fd: duplicate(plane.fd) }));
      this.context.renderer.addDmabuf(this.id, { ...this.dmabuf, planes });
    });
  }

  free(): void {
    if (this.copy.exists) this.context.renderer.removeDmabuf(this.id);
    for (const { fd } of this.dmabuf.planes) closeCharged(this.client, fd);
  }
}

/** Makes buffers of dma-bufs, which takes the renderer's verdict. It owns the descriptors that it is given. */
export class Imports {
  /** The formats that any renderer has offered, for a client may not have heard of a change. */
  readonly everOffered = new Set<number>();
  private readonly waiting = new Map<number, { image: Image; resolve: (succeeded: boolean) => void }>();

  constructor(
    private readonly context: Context,
    private readonly fences: Fences,
  ) {
    const { actor, imported } = context;
    imported.listen((id, succeeded) => {
      this.waiting.get(id)?.resolve(succeeded);
      this.waiting.delete(id);
    });
    actor.onReplaced('renderer', () =>
      actor.defer(() => this.waiting.forEach(({ image }) => image.introduce())),
    );
  }

  /** Clients send what their allocator gives them, listed or not, so only trying can rule out more than this. */
  knowsFormat(dmabuf: Dmabuf): boolean {
    return this.everOffered.has(dmabuf.format) || planeSizesOf(dmabuf) !== null;
  }

  checkSize({ width, height }: Size): void {
    if (Math.max(width, height) > limits.side)
      throw new LimitError(`${width}x${height} has a side over ${limits.side}`);
  }

  /** `settled` gets a way to make the buffer, or null if the import has failed, and returns whether it has made one. */
  create(
    client: Client,
    dmabuf: Dmabuf,
    settled: (makeBuffer: ((id: NewId) => DmabufBuffer) | null) => boolean,
  ): void {
    const image = new Image(this.context, client, dmabuf);
    const verdict = this.import(image, (succeeded) => {
      const makeBuffer = (id: NewId): DmabufBuffer => new DmabufBuffer(id, this.context, this.fences, image);
      if (!settled(succeeded ? makeBuffer : null)) image.free();
    });
    void this.context.actor.holdBarrier(verdict);
  }

  /** A buffer whose import fails shows black. `tellFailure` returns whether it could tell the client. */
  createAtOnce(id: NewId, client: Client, dmabuf: Dmabuf, tellFailure: () => boolean): DmabufBuffer {
    const image = new Image(this.context, client, dmabuf);
    const buffer = new DmabufBuffer(id, this.context, this.fences, image);
    // It is then imported when it is first shown.
    if (this.waiting.size >= mostOpenVerdicts && !dmabuf.interlaced) return buffer;
    buffer.addReference();
    const verdict = this.import(image, (succeeded) => {
      if (!succeeded && !tellFailure() && buffer.alive) {
        const kind = `format 0x${dmabuf.format.toString(16)} and modifier 0x${dmabuf.modifier.toString(16)}`;
        this.context.actor.log.warn(`cannot import a dma-buf of process ${client.pid}, with ${kind}`);
      }
      buffer.dropReference();
    });
    void this.context.actor.holdBarrier(within(immediateVerdictMilliseconds, verdict));
    return buffer;
  }

  /** The image must not be freed before `then` has run. We can't show fields, so an interlaced one fails, as the protocol advises. */
  private async import(image: Image, then: (succeeded: boolean) => void): Promise<void> {
    const { width, height, interlaced } = image.dmabuf;
    if (interlaced || Math.max(width, height) > limits.side) return then(false);
    image.introduce();
    then(await new Promise<boolean>((resolve) => this.waiting.set(image.id, { image, resolve })));
  }
}

export class DmabufBuffer extends ClientBuffer {
  private readonly fds: readonly number[];

  constructor(
    id: NewId,
    context: Context,
    private readonly fences: Fences,
    private readonly image: Image,
  ) {
    const { width, height, format, planes } = image.dmabuf;
    super(id, context, { kind: 'dmabuf', image: image.id, width, height }, isOpaque(shmCodeOf(format)));
    this.fds = planes.map(({ fd }) => fd);
  }

  override get format(): number {
    return shmCodeOf(this.image.dmabuf.format);
  }

  /** Implicit synchronization: the client's drawing is a fence on the buffer itself. */
  committingTo(surface: Surface): void {
    this.fences.holdCommitForWriters(surface, this.fds);
  }

  protected override endRendererRead(): void {
    this.fences.afterReaders(this.clientId, this.client.connected ? this.fds : [], () => this.endReading());
  }

  protected override introduceStorage(): void {
    this.image.introduce();
  }

  protected override freeStorage(): void {
    this.image.free();
  }
}
