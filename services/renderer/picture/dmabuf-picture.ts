import type { ColorRepresentation } from '#shared/color-representation';
import type { Dmabuf, DmabufFormats } from '#shared/messages/dmabuf';
import { closePlanes, type Dri3, type PixmapKind } from '../x/dri3';
import type { XLink } from '../x/link';
import type { PixmapPicture } from './picture';

/** A dma-buf as a pixmap. It owns the descriptors. */
export class DmabufPicture {
  private readonly pixmaps = new Map<number, number>();

  constructor(
    private readonly link: XLink,
    private readonly dri3: Dri3,
    readonly dmabuf: Dmabuf,
    readonly picture: PixmapPicture,
  ) {}

  /** Present needs the window's depth, so ARGB is imported again, as XRGB, for a window without alpha. 0 if that fails. */
  pixmapOf(kind: PixmapKind): number {
    if (kind.depth === this.picture.format.depth) return this.picture.pixmap;
    const pixmap = this.pixmaps.get(kind.depth) ?? this.dri3.import(this.dmabuf, kind);
    this.pixmaps.set(kind.depth, pixmap);
    return pixmap;
  }

  free(): void {
    this.picture.free();
    for (const pixmap of this.pixmaps.values()) if (pixmap) this.link.xcb.free_pixmap(pixmap);
    closePlanes(this.dmabuf);
  }
}

/** An ARGB pixmap that holds the result of a conversion. */
export interface Conversion {
  readonly image: DmabufPicture;
  /** X has finished with it. */
  recycle(): void;
}

/** A client's dma-buf that X can read only once it is converted. */
export interface ConvertedImage {
  /** The result is complete on return. Null if the GPU has no memory for it. */
  convert(color: ColorRepresentation): Conversion | null;
  free(): void;
}

export interface DmabufConverter {
  /** Null until the driver has been asked, and empty if it can't convert. */
  readonly formats: DmabufFormats | null;
  learnFormats(): void;
  /** An image owns the descriptors. Without one, the caller keeps them. */
  import(dmabuf: Dmabuf): ConvertedImage | undefined;
}
