import { sameRepresentation, type ColorRepresentation } from '#shared/color-representation';
import { origin, rectOfSize, sameSize } from '#shared/geometry/rect';
import {
  areaOf,
  boundsOf,
  coarsen,
  emptyRegion,
  regionOf,
  unite,
  type Region,
} from '#shared/geometry/region';
import type { BufferStorage, ContentUpdate, ShmStorage } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { PainterListener } from '../painter';
import type { XLink } from '../x/link';
import { DmabufPicture, type ConvertedImage } from './dmabuf-picture';
import type { Dmabufs } from './dmabufs';
import type { Formats, PictureFormat } from './formats';
import { black, Picture, PixmapPicture } from './picture';
import type { Destination, Pools } from './pools';
import type { ShadowedPixmap } from './shadowed-pixmap';
import type { Uploader } from './uploader';

const mostStaleBoxes = 32;
/** Below this, a second copy costs less than the timer that would avoid it. */
const leastPixelsToKeep = 256 * 256;

export interface TextureContext {
  readonly link: XLink;
  readonly listener: PainterListener;
  readonly formats: Formats;
  readonly pools: Pools;
  readonly uploader: Uploader;
  readonly dmabufs: Dmabufs | null;
  /** We have sent the last request that reads the buffer. */
  finishedReading(buffer: Handle): void;
}

/** A dma-buf that X reads in place: for its surface until that has another, and for Present until it is idle. */
class SharedImage {
  private references = 1;

  constructor(
    readonly image: DmabufPicture,
    /** Whether it is the client's own, and not the result of a conversion. */
    readonly isClients: boolean,
    private readonly unused: () => void,
  ) {}

  ref(): void {
    this.references++;
  }

  unref(): void {
    if (--this.references === 0) this.unused();
  }
}

/** Our copy of a surface's picture, from which to repaint after its buffer is released. It is made late. */
export class Texture {
  /** Stands in for the copy. */
  inPlace: SharedImage | null = null;
  /** When to make a skipped copy after all, in microseconds. */
  keptUntil = 0;
  /** The client's buffer, while the copy lags behind it. */
  private source: { readonly storage: ShmStorage; readonly update: ContentUpdate } | null = null;
  /** Whether X has drawn so much straight from that buffer that skipping the copy pays. */
  private worthKeeping = false;
  /** That buffer itself, once a frame has needed it so. */
  private shared: Picture | null = null;
  /** The client's dma-buf, if `inPlace` is a conversion of it. */
  private converted: {
    readonly image: ConvertedImage;
    readonly buffer: Handle;
    readonly color: ColorRepresentation;
  } | null = null;
  private stale = emptyRegion;
  private copy: Picture | null = null;
  /** The copy's pixmap, if its pixels go through the socket. */
  private shadowed: ShadowedPixmap | null = null;

  constructor(private readonly context: TextureContext) {}

  /** The client must be able to do without the buffer that we still read. */
  get mayKeepBuffer(): boolean {
    return this.worthKeeping && (this.source?.update.clientHasSpare ?? false);
  }

  /** Whether `settle` has anything to copy. */
  get isBehind(): boolean {
    return this.source !== null;
  }

  get isUploading(): boolean {
    return this.shadowed?.isComplete === false;
  }

  update(storage: BufferStorage, update: ContentUpdate, color: ColorRepresentation): Region {
    const { link, formats, dmabufs } = this.context;
    const whole = regionOf(rectOfSize(storage));
    const image = storage.kind === 'dmabuf' && dmabufs?.images.get(storage.image);
    if (image) return this.readInPlace(image, update.buffer, color) ? update.damage : whole;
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
    if (fits) this.releaseSource();
    else this.replaceCopy(format, storage);
    if (this.shadowed)
      return this.upload(this.shadowed, storage, update.buffer, fits ? update.damage : whole);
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
    const done = this.context.pools.putAtOnce(source.storage, region, destination);
    this.worthKeeping ||= done && areaOf(region) >= leastPixelsToKeep;
    return done;
  }

  /** What to scale or blend from, to draw that many pixels: the client's buffer where that spares the copy. */
  pictureFor(pixels: number): Picture | null {
    const { source, copy } = this;
    if (source?.update.clientHasSpare && copy instanceof PixmapPicture && pixels >= leastPixelsToKeep)
      this.shared ??= this.context.pools.share(source.storage, copy.format);
    this.worthKeeping ||= this.shared !== null;
    return this.shared ?? this.settle();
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
      this.releaseSource();
    }
    return this.inPlace?.image.picture ?? copy;
  }

  free(): void {
    this.releaseSource();
    this.copy?.free();
    if (this.shadowed) this.context.pools.dropShadow(this.shadowed);
    this.copy = this.shadowed = null;
    this.inPlace?.unref();
    this.inPlace = null;
    if (this.converted) this.context.finishedReading(this.converted.buffer);
    this.converted = null;
  }

  /** Converts the client's dma-buf again if it now means other colours. */
  reinterpret(color: ColorRepresentation): void {
    const { converted } = this;
    if (converted && !sameRepresentation(converted.color, color)) this.convert({ ...converted, color });
  }

  private replaceCopy(format: PictureFormat, storage: ShmStorage): void {
    const { link, pools } = this.context;
    const copy = new PixmapPicture(link, format, storage);
    const shadowed = pools.shadow(copy, storage, this.shadowed);
    this.free();
    this.copy = copy;
    this.shadowed = shadowed;
  }

  /** Returns what to repaint. An Expose event during the upload may have shown any of the bounds half done. */
  private upload(pixmap: ShadowedPixmap, storage: ShmStorage, buffer: Handle, damage: Region): Region {
    const { context } = this;
    context.pools.readInto(pixmap, storage, damage);
    context.listener.release(buffer);
    context.uploader.add(pixmap);
    return pixmap.isComplete ? damage : regionOf(boundsOf(damage));
  }

  /** Returns whether the picture before was a dma-buf too. */
  private readInPlace(
    image: DmabufPicture | ConvertedImage,
    buffer: Handle,
    color: ColorRepresentation,
  ): boolean {
    const follows = this.inPlace !== null;
    this.free();
    if (image instanceof DmabufPicture) {
      this.inPlace = new SharedImage(image, true, () => {
        this.context.dmabufs?.dri3.submitDrawing();
        this.context.finishedReading(buffer);
      });
    } else {
      this.convert({ image, buffer, color });
    }
    return follows;
  }

  private convert(converted: NonNullable<Texture['converted']>): void {
    const { link, dmabufs } = this.context;
    const result = converted.image.convert(converted.color);
    this.converted = converted;
    this.inPlace?.unref();
    this.inPlace =
      result &&
      new SharedImage(result.image, false, () => {
        dmabufs?.dri3.submitDrawing();
        link.roundTrip(() => result.recycle());
      });
  }

  private releaseSource(): void {
    this.shared?.free();
    this.shared = null;
    if (this.source) this.context.finishedReading(this.source.update.buffer);
    this.source = null;
  }
}
