import { origin, rectOfSize, sameSize } from '#shared/geometry/rect';
import { coarsen, emptyRegion, regionOf, unite, type Region } from '#shared/geometry/region';
import type { BufferStorage, ContentUpdate, ShmStorage } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { XLink } from '../x/link';
import type { DmabufPicture, Dmabufs } from './dmabufs';
import type { Formats } from './formats';
import { black, Picture, PixmapPicture } from './picture';
import type { Destination, Pools } from './pools';

const mostStaleBoxes = 32;

export interface TextureContext {
  readonly link: XLink;
  readonly formats: Formats;
  readonly pools: Pools;
  readonly dmabufs: Dmabufs | null;
  /** We have sent the last request that reads the buffer. */
  finishedReading(buffer: Handle): void;
}

/** A dma-buf that is read in place: by its surface until that has another, and by Present until X is done. */
class BorrowedImage {
  private holders = 1;

  constructor(
    readonly image: DmabufPicture,
    private readonly giveBack: () => void,
  ) {}

  hold(): void {
    this.holders++;
  }

  letGo(): void {
    if (--this.holders === 0) this.giveBack();
  }
}

/** Our copy of a surface's picture, from which to repaint after its buffer is released. It is made late. */
export class Texture {
  /** Stands in for the copy. */
  borrowed: BorrowedImage | null = null;
  /** Whether so much of this buffer has gone straight to a window that skipping the copy pays. */
  worthKeeping = false;
  /** When to make a skipped copy after all, in microseconds. */
  keptUntil = 0;
  /** The client's buffer, while the copy lags behind it. */
  private source: { readonly storage: ShmStorage; readonly update: ContentUpdate } | null = null;
  private stale = emptyRegion;
  private copy: Picture | null = null;

  constructor(private readonly context: TextureContext) {}

  /** The client must be able to do without the buffer that we still read. */
  get mayKeepBuffer(): boolean {
    return this.worthKeeping && (this.source?.update.clientHasSpare ?? false);
  }

  update(storage: BufferStorage, update: ContentUpdate): Region {
    const { link, formats, dmabufs } = this.context;
    const whole = regionOf(rectOfSize(storage));
    const image = storage.kind === 'dmabuf' && dmabufs?.images.get(storage.image);
    if (image) return this.borrow(image, update) ? update.damage : whole;
    const format = storage.kind === 'shm' && formats.byShmFormat.get(storage.format);
    if (!format) {
      // What we can't read is black: a failed import, or a format that only the renderer before us offered.
      this.free();
      this.copy = Picture.ofColour(link, storage.kind === 'solid' ? storage.colour : black);
      this.context.finishedReading(update.buffer);
      return whole;
    }
    const fits =
      this.copy instanceof PixmapPicture && this.copy.format === format && sameSize(this.copy.size, storage);
    if (fits) this.letBufferGo();
    else this.free();
    this.copy ??= new PixmapPicture(link, format, storage);
    // A buffer holds the whole picture, so the new one can also supply what we skipped of the old.
    this.stale = fits ? coarsen(unite(this.stale, update.damage), mostStaleBoxes) : whole;
    this.source = { storage, update };
    this.worthKeeping = false;
    return fits ? update.damage : whole;
  }

  /** Copies `region` straight from the client's buffer, if we still have that and X can. */
  putDirectly(region: Region, destination: Destination, canCopy: (copy: PixmapPicture) => boolean): boolean {
    const { source, copy } = this;
    if (!source || !(copy instanceof PixmapPicture) || !canCopy(copy)) return false;
    return this.context.pools.putAtOnce(source.storage, region, destination);
  }

  /** Brings the copy up to date, which frees the client's buffer. */
  settle(): Picture | null {
    const { source, copy } = this;
    if (source && copy instanceof PixmapPicture) {
      this.context.pools.put(source.storage, this.stale, {
        drawable: copy.pixmap,
        depth: copy.format.depth,
        corner: origin,
      });
      this.stale = emptyRegion;
      this.letBufferGo();
    }
    return this.borrowed?.image.picture ?? copy;
  }

  free(): void {
    this.letBufferGo();
    this.copy?.free();
    this.copy = null;
    this.borrowed?.letGo();
    this.borrowed = null;
  }

  /** Returns whether the picture before was a dma-buf too. */
  private borrow(image: DmabufPicture, { buffer }: ContentUpdate): boolean {
    const follows = this.borrowed !== null;
    this.free();
    this.borrowed = new BorrowedImage(image, () => {
      this.context.dmabufs?.dri3.submitDrawing();
      this.context.finishedReading(buffer);
    });
    return follows;
  }

  private letBufferGo(): void {
    if (this.source) this.context.finishedReading(this.source.update.buffer);
    this.source = null;
  }
}
