import type { Dmabuf } from '#shared/messages/dmabuf';
import { isOpaque, shmCodeOf } from '#shared/pixel-formats';
import type { Client } from '#shared/wayland/client';
import type { NewId } from '#shared/wayland/resource';
import { ClientBuffer } from '../buffers/client-buffer';
import { RendererCopy } from '../buffers/renderer-copy';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { closeCharged } from './client-descriptors';
import type { Fences } from './fences';

/** A dma-buf's descriptors, which we keep to wait on, and for the next renderer. */
export class Image {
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

/** The imports that wait for the renderer's verdict. */
export class Imports {
  private readonly waiting = new Map<number, { image: Image; resolve: (succeeded: boolean) => void }>();

  constructor({ actor, imported }: Context) {
    imported.listen((id, succeeded) => {
      this.waiting.get(id)?.resolve(succeeded);
      this.waiting.delete(id);
    });
    actor.onReplaced('renderer', () =>
      actor.defer(() => this.waiting.forEach(({ image }) => image.introduce())),
    );
  }

  /** The image must not be freed before this has settled. */
  import(image: Image): Promise<boolean> {
    image.introduce();
    return new Promise((resolve) => this.waiting.set(image.id, { image, resolve }));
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

  /** Implicit synchronization: the client's drawing is a fence on the buffer itself. */
  override committingTo(surface: Surface): void {
    this.fences.holdCommit(surface, this.fds);
  }

  protected override endLoan(): void {
    this.fences.whenIdle(this.clientId, this.client.connected ? this.fds : [], () => this.endReading());
  }

  protected override introduceStorage(): void {
    this.image.introduce();
  }

  protected override freeStorage(): void {
    this.image.free();
  }
}
