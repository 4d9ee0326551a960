import { origin, rectOfSize, sameSize } from '#shared/geometry/rect';
import { coarsen, emptyRegion, regionOf, unite, type Region } from '#shared/geometry/region';
import type { BufferStorage, ContentUpdate, ShmStorage } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { XLink } from '../x/link';
import type { Formats } from './formats';
import { Picture, PixmapPicture } from './picture';
import type { Destination, Pools } from './pools';

const mostStaleBoxes = 32;

export interface TextureContext {
  readonly link: XLink;
  readonly formats: Formats;
  readonly pools: Pools;
  /** We have sent the last request that reads the buffer. */
  finishedReading(buffer: Handle): void;
}

/** Our copy of a surface's picture, from which to repaint after its buffer is released. It is made late. */
export class Texture {
  /** The client's buffer, while the copy lags behind it. */
  private source: { readonly storage: ShmStorage; readonly update: ContentUpdate } | null = null;
  private stale = emptyRegion;
  private copy: Picture | null = null;

  constructor(private readonly context: TextureContext) {}

  /** Whether the client can do without the buffer that we still read. */
  get mayKeepBuffer(): boolean {
    return this.source?.update.clientHasSpare ?? false;
  }

  update(storage: BufferStorage, update: ContentUpdate): Region {
    const { link, formats } = this.context;
    const whole = regionOf(rectOfSize(storage));
    if (storage.kind === 'solid') {
      this.free();
      this.copy = Picture.ofColour(link, storage.colour);
      this.context.finishedReading(update.buffer);
      return whole;
    }
    const format = formats.byShmFormat.get(storage.format) ?? formats.argb;
    const fits =
      this.copy instanceof PixmapPicture && this.copy.format === format && sameSize(this.copy.size, storage);
    if (fits) this.letBufferGo();
    else this.free();
    this.copy ??= new PixmapPicture(link, format, storage);
    // A buffer holds the whole picture, so the new one can also supply what we skipped of the old.
    this.stale = fits ? coarsen(unite(this.stale, update.damage), mostStaleBoxes) : whole;
    this.source = { storage, update };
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
    return copy;
  }

  free(): void {
    this.letBufferGo();
    this.copy?.free();
    this.copy = null;
  }

  private letBufferGo(): void {
    if (this.source) this.context.finishedReading(this.source.update.buffer);
    this.source = null;
  }
}
