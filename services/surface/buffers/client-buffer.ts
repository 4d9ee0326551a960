import { WlBuffer } from '#protocols/wayland';
import type { Actor } from '#shared/actor/actor';
import type { BufferStorage, Rendering } from '#shared/messages/rendering';
import { system } from '#shared/native/system';
import { Signal } from '#shared/signal';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Handle } from '#shared/wire/ref';

export interface BufferContext {
  readonly actor: Actor;
  readonly host: WaylandHost;
  readonly renderer: Rendering;
  /** Changes when the renderer is replaced by one that knows nothing. */
  readonly rendererGeneration: number;
  /** The buffers that the renderer knows. */
  readonly buffers: Map<Handle, ClientBuffer>;
}

/**
 * A `wl_buffer` of any kind. It is busy while it has readers, and is released when the last is done.
 * Its storage lasts while anything refers to it, because a client may destroy a buffer that is on show.
 */
export abstract class ClientBuffer extends WlBuffer {
  /** At the client's request. A listener may throw a protocol error. */
  readonly destroying = new Signal();
  readonly readingEnded = new Signal();
  readers = 0;
  /** The readers that are the renderer's. */
  rendererReads = 0;
  private references = 1;
  private owesRelease = false;

  constructor(
    id: NewId,
    protected readonly context: BufferContext,
    readonly storage: BufferStorage,
    readonly opaque: boolean,
  ) {
    super(id);
  }

  override destroy(): void {
    this.destroying.emit();
  }

  /** Its `wl_shm.format`, or null for a single colour. */
  get format(): number | null {
    return this.storage.kind === 'shm' ? this.storage.format : null;
  }

  /** Whether the client has another buffer that it could draw its next frame in. */
  get hasSpare(): boolean {
    return false;
  }

  /** Throws a protocol error if the pixels can't be read. */
  checkReadable(): void {}

  /** `committed` is false for another look at a buffer that the client has had back. */
  beginReading(committed = true): void {
    this.owesRelease ||= committed;
    this.readers++;
    this.addReference();
  }

  endReading(): void {
    if (--this.readers === 0 && this.owesRelease) this.sendRelease();
    this.owesRelease &&= this.readers > 0;
    this.readingEnded.emit();
    this.dropReference();
  }

  /** Passes one reading on to the renderer, which may not know the buffer yet: many are never shown. */
  passToRenderer(): void {
    this.rendererReads++;
    if (this.context.buffers.has(this.handle)) return;
    this.context.buffers.set(this.handle, this);
    this.introduceStorage();
    this.context.renderer.addBuffer(this.handle, this.storage);
  }

  rendererFinished(): void {
    this.rendererReads--;
    this.endRendererRead();
  }

  rendererReplaced(): void {
    this.context.buffers.delete(this.handle);
    while (this.rendererReads > 0) this.rendererFinished();
  }

  addReference(): void {
    this.references++;
  }

  dropReference(): void {
    if (--this.references !== 0) return;
    if (this.context.buffers.delete(this.handle)) this.context.renderer.removeBuffer(this.handle);
    this.freeStorage();
  }

  protected endRendererRead(): void {
    this.endReading();
  }

  protected introduceStorage(): void {}

  protected freeStorage(): void {}

  protected override cleanUp(): void {
    this.dropReference();
  }
}

/** Whether the present renderer has its own descriptors for a pool or a dma-buf. A replacement has none. */
export class RendererCopy {
  private generation = 0;

  constructor(private readonly context: BufferContext) {}

  get exists(): boolean {
    return this.generation === this.context.rendererGeneration;
  }

  /** Unless it exists, has `send` make it, with descriptors from `duplicate`. */
  ensure(send: (duplicate: (fd: number) => number) => void): void {
    if (this.exists) return;
    send((fd) => {
      const copy = system.duplicate(fd);
      this.context.actor.descriptors.assign(copy, 'renderer');
      return copy;
    });
    this.generation = this.context.rendererGeneration;
  }
}
