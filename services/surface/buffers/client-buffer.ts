import { WlBuffer } from '#protocols/wayland';
import type { BufferStorage } from '#shared/messages/rendering';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { Signal } from '../signal';

/**
 * A `wl_buffer` of any kind. It is busy while it has readers, and is released when the last is done.
 * Its storage lasts while anything keeps it, because a client may destroy a buffer that is on show.
 */
export abstract class ClientBuffer extends WlBuffer {
  /** At the client's request. A listener may throw a protocol error. */
  readonly destroying = new Signal();
  private readers = 0;
  private keepers = 1;

  constructor(
    id: NewId,
    protected readonly context: Context,
    readonly storage: BufferStorage,
    readonly opaque: boolean,
  ) {
    super(id);
  }

  override destroy(): void {
    this.destroying.emit();
  }

  /** Whether the client has another buffer that it could draw its next frame in. */
  get hasSpare(): boolean {
    return false;
  }

  /** Throws a protocol error if the pixels can't be read. */
  checkReadable(): void {}

  beginReading(): void {
    this.readers++;
    this.keep();
  }

  endReading(): void {
    if (--this.readers === 0) this.sendRelease();
    this.letGo();
  }

  keep(): void {
    this.keepers++;
  }

  letGo(): void {
    if (--this.keepers > 0) return;
    if (this.context.buffers.delete(this.handle)) this.context.renderer.removeBuffer(this.handle);
    this.freeStorage();
  }

  /** Tells the renderer of the buffer, unless it knows. Many buffers are never shown. */
  introduce(): void {
    if (this.context.buffers.has(this.handle)) return;
    this.context.buffers.set(this.handle, this);
    this.introduceStorage();
    this.context.renderer.addBuffer(this.handle, this.storage);
  }

  protected introduceStorage(): void {}

  protected freeStorage(): void {}

  protected override cleanUp(): void {
    this.letGo();
  }
}
