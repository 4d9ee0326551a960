import { system } from '#shared/native/system';
import type { BufferContext } from './client-buffer';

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
