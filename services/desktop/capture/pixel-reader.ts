import { closeSync, ftruncateSync, readSync } from 'node:fs';
import type { WlShmFormat } from '#protocols/wayland';
import type { Rect } from '#shared/geometry/rect';
import { system } from '#shared/native/system';
import type { XConnection } from '#shared/x/connection';
import { native, type ShmReader } from '../native/desktop';
import { strideOf, type Image } from './image';

/** Reads pixels from X: through MIT-SHM where that works, and otherwise through the socket. */
export class PixelReader {
  /** Null once it has failed where the socket did not. */
  private shm: ShmReader | null;

  constructor(private readonly x: XConnection) {
    this.shm = new native.ShmReader(x.actor.config.display);
    x.actor.onStop(() => this.shm?.close());
  }

  /** Null if X refuses, as it does for a window that is not shown. */
  async read(drawable: number, area: Rect, format: WlShmFormat): Promise<Image | null> {
    const shape = { width: area.width, height: area.height, format };
    // Our damage must be cleared before the other connection reads.
    await this.x.sync();
    const shared = this.readShared(drawable, area, strideOf(shape) * area.height);
    if (shared) return { ...shape, pixels: shared };
    const reply = await this.x.getImage(drawable, area);
    if (reply && drawable === this.x.root) {
      this.shm?.close();
      this.shm = null;
    }
    return reply && { ...shape, pixels: reply.data };
  }

  /** Into a file of our own, since a client could truncate its own under the X server. */
  private readShared(drawable: number, { x, y, width, height }: Rect, size: number): Buffer | null {
    if (!this.shm) return null;
    const fd = system.createMemoryFile('capture');
    try {
      ftruncateSync(fd, size);
      if (!this.shm.read(fd, drawable, x, y, width, height)) return null;
      const pixels = Buffer.allocUnsafeSlow(size);
      readSync(fd, pixels, 0, size, 0);
      return pixels;
    } finally {
      closeSync(fd);
    }
  }
}
