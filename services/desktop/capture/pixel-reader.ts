import { closeSync, ftruncateSync, readSync } from 'node:fs';
import type { Rect } from '#shared/geometry/rect';
import { system } from '#shared/native/system';
import type { XConnection } from '#shared/x/connection';
import { native, type ShmReader } from '../native/desktop';

/** How long memory is kept for a recorder's next frame. */
export const keepMilliseconds = 2000;

/** Reads pixels from X: through MIT-SHM where that works, and otherwise through the socket. */
export class PixelReader {
  /** Null once it has failed where the socket did not. */
  private shm: ShmReader | null;
  /** A file of our own, since a client could truncate its own under the X server. */
  private segment: { readonly fd: number; readonly size: number; readonly expiry: NodeJS.Timeout } | null =
    null;

  constructor(private readonly x: XConnection) {
    this.shm = new native.ShmReader(x.actor.config.display);
    x.actor.onStop(() => this.closeShm());
  }

  /** Fills `pixels`. False if X refuses, as it does for a window that is not shown. */
  async read(drawable: number, area: Rect, pixels: Buffer): Promise<boolean> {
    // Our damage must be cleared before the other connection reads.
    await this.x.sync();
    const fd = this.segmentOf(pixels.length);
    if (fd !== null && this.shm?.read(drawable, area.x, area.y, area.width, area.height))
      return readSync(fd, pixels, 0, pixels.length, 0) === pixels.length;
    const reply = await this.x.getImage(drawable, area);
    if (reply && drawable === this.x.root) this.closeShm();
    reply?.data.copy(pixels);
    return reply !== null;
  }

  private segmentOf(size: number): number | null {
    if (this.segment && this.segment.size < size) this.dropSegment();
    if (!this.segment && this.shm) {
      const fd = system.createMemoryFile('capture');
      this.segment = { fd, size, expiry: setTimeout(() => this.dropSegment(), keepMilliseconds) };
      this.x.actor.descriptors.assign(fd);
      ftruncateSync(fd, size);
      if (!this.shm.attach(fd)) this.closeShm();
    }
    this.segment?.expiry.refresh();
    return this.segment?.fd ?? null;
  }

  private dropSegment(): void {
    if (!this.segment) return;
    this.shm?.detach();
    clearTimeout(this.segment.expiry);
    closeSync(this.segment.fd);
    this.segment = null;
  }

  private closeShm(): void {
    this.dropSegment();
    this.shm?.close();
    this.shm = null;
  }
}
