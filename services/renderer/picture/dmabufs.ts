import { closeSync } from 'node:fs';
import type { Dmabuf, DmabufSupport } from '#shared/messages/dmabuf';
import { fourcc, shmCodeOf } from '#shared/pixel-formats';
import type { Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import type { Formats, PictureFormat } from './formats';
import { PixmapPicture } from './picture';

/** DRI3 names only a depth, and servers take each to mean one of these. The first two always work. */
const formatNames = ['AR24', 'XR24', 'XR30', 'RG16'];

/** A client's dma-buf as a pixmap. */
export class DmabufPicture {
  private readonly pixmaps = new Map<number, number>();

  constructor(
    private readonly link: XLink,
    private readonly dri3: Dri3,
    readonly dmabuf: Dmabuf,
    readonly picture: PixmapPicture,
  ) {}

  /** Present needs the window's depth, so ARGB is imported again, as XRGB, for a window without alpha. 0 if that fails. */
  pixmapOfDepth(depth: number, bitsPerPixel: number): number {
    if (depth === this.picture.format.depth) return this.picture.pixmap;
    const pixmap = this.pixmaps.get(depth) ?? this.dri3.import(this.dmabuf, depth, bitsPerPixel);
    this.pixmaps.set(depth, pixmap);
    return pixmap;
  }

  free(): void {
    this.picture.free();
    for (const pixmap of this.pixmaps.values()) if (pixmap) this.link.xcb.free_pixmap(pixmap);
    closePlanes(this.dmabuf);
  }
}

function closePlanes({ planes }: Dmabuf): void {
  for (const { fd } of planes) closeSync(fd);
}

/** Gets clients' dma-bufs into X. */
export class Dmabufs {
  readonly support: DmabufSupport;
  readonly images = new Map<number, DmabufPicture>();
  private readonly byDrmFormat = new Map<number, PictureFormat>();

  constructor(
    private readonly link: XLink,
    readonly dri3: Dri3,
    private readonly formats: Formats,
  ) {
    const screenDepth = formats.byVisual.get(link.facts.rootVisual)?.depth;
    const offered = formatNames.map(fourcc).flatMap((code, index) => {
      const format = formats.byShmFormat.get(shmCodeOf(code));
      if (!format) return [];
      const modifiers = dri3.modifiersFor(format.depth, formats.bitsPerPixel(format));
      if (index >= 2 && modifiers.length === 0 && format.depth !== screenDepth) return [];
      this.byDrmFormat.set(code, format);
      return { format: code, modifiers };
    });
    this.support = { device: dri3.device, formats: offered };
  }

  add(id: number, dmabuf: Dmabuf): boolean {
    const { link, dri3 } = this;
    const format = this.byDrmFormat.get(dmabuf.format);
    const pixmap = format && dri3.import(dmabuf, format.depth, this.formats.bitsPerPixel(format));
    if (pixmap)
      this.images.set(
        id,
        new DmabufPicture(link, dri3, dmabuf, new PixmapPicture(link, format, dmabuf, pixmap)),
      );
    else closePlanes(dmabuf);
    return Boolean(pixmap);
  }

  remove(id: number): void {
    this.images.get(id)?.free();
    this.images.delete(id);
  }
}
