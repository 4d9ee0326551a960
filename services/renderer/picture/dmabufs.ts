import { isDeepStrictEqual } from 'node:util';
import {
  implicitModifier,
  impliedLinear,
  linearModifier,
  type Dmabuf,
  type DmabufFormats,
  type DmabufSupport,
} from '#shared/messages/dmabuf';
import { fourcc, shmCodeOf } from '#shared/pixel-formats';
import { closePlanes, type Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import { DmabufPicture, type ConvertedImage, type DmabufConverter } from './dmabuf-picture';
import type { Formats, PictureFormat } from './formats';
import { PixmapPicture } from './picture';

/** DRI3 names only a depth, and servers take each to mean one of these. The first two always work. */
const nativeFormats = ['AR24', 'XR24', 'XR30', 'RG16'].map(fourcc);
/** RENDER can read such a pixmap with its channels the other way round, although glamor does that with the CPU. */
const swappedFormats = ['AB24', 'XB24'].map(fourcc);

/** Gets clients' dma-bufs into X: as they are where it reads them well, and otherwise through the converter. */
export class Dmabufs {
  readonly images = new Map<number, DmabufPicture | ConvertedImage>();
  private readonly native: DmabufFormats;
  private scanoutModifiers: readonly bigint[] = [];

  constructor(
    private readonly link: XLink,
    readonly dri3: Dri3,
    private readonly formats: Formats,
    readonly converter: DmabufConverter | null,
    private readonly supportChanged: () => void,
  ) {
    this.native = nativeFormats.flatMap((code, index) => {
      const format = this.pictureFormatOf(code);
      if (!format) return [];
      const modifiers = dri3.modifiersFor(formats.pixmapKindOf(format));
      if (index >= 2 && modifiers.length === 0 && format.depth !== formats.screen.depth) return [];
      return { format: code, modifiers: [...modifiers, implicitModifier] };
    });
  }

  get support(): DmabufSupport {
    const { dri3, native, formats } = this;
    const [{ modifiers: ofArgb }] = native;
    const swapped = swappedFormats
      .filter((format) => this.pictureFormatOf(format))
      .map((format) => ({ format, modifiers: ofArgb }));
    // Mesa names an implicit buffer's real modifier if any tranche lists that, and X would then not get the buffer.
    const isImplicit = (code: number): boolean =>
      native.some(({ format, modifiers }) => format === code && modifiers.length === 1);
    const converted = this.converter?.formats?.filter(({ format }) => !isImplicit(format)) ?? [];
    const flips = (code: number): boolean => {
      const format = this.pictureFormatOf(code);
      return format !== undefined && formats.canCopy(format, formats.screen);
    };
    // NVIDIA's EGL looks no further than the first tranche with its format, and can't use the implicit modifier.
    const flippable = this.scanoutModifiers.length > 0 ? [...this.scanoutModifiers, implicitModifier] : null;
    return {
      device: dri3.device,
      node: dri3.node,
      isComplete: this.converter?.formats !== null,
      scanout: native
        .filter(({ format }) => flips(format))
        .map(({ format, modifiers }) => ({ format, modifiers: flippable ?? modifiers })),
      preferred: native,
      others: [...impliedLinear([...native, ...swapped, ...converted]), ...swapped, ...converted],
    };
  }

  add(id: number, dmabuf: Dmabuf): boolean {
    const convert = (): ConvertedImage | undefined => this.converter?.import(dmabuf);
    const image = this.isNative(dmabuf)
      ? (this.importIntoX(dmabuf) ?? convert())
      : (convert() ?? (this.mayIgnoreModifier(dmabuf) ? this.importIntoX(dmabuf) : undefined));
    if (image) this.images.set(id, image);
    else closePlanes(dmabuf);
    return Boolean(image);
  }

  remove(id: number): void {
    this.images.get(id)?.free();
    this.images.delete(id);
  }

  /** For a fullscreen window that has been shown: X names the modifiers that it can scan out only for such a one. */
  learnScanoutModifiers(window: number): void {
    const modifiers = this.dri3.scanoutModifiersFor(window, this.formats.pixmapKindOf(this.formats.screen));
    if (modifiers.length === 0 || isDeepStrictEqual(modifiers, this.scanoutModifiers)) return;
    this.scanoutModifiers = modifiers;
    this.supportChanged();
  }

  private isNative({ format, modifier }: Dmabuf): boolean {
    const modifiers = this.native.find((known) => known.format === format)?.modifiers ?? [];
    return modifiers.includes(modifier) || (modifier === linearModifier && modifiers.length === 1);
  }

  /** A stock server reads any modifier as the buffer's implicit one. That is a fair guess only if no driver has refused it. */
  private mayIgnoreModifier({ modifier }: Dmabuf): boolean {
    return [implicitModifier, linearModifier].includes(modifier) || !this.converter?.formats?.length;
  }

  private pictureFormatOf(code: number): PictureFormat | undefined {
    return this.formats.byShmFormat.get(shmCodeOf(code));
  }

  private importIntoX(dmabuf: Dmabuf): DmabufPicture | undefined {
    const { link, dri3 } = this;
    const format = this.pictureFormatOf(dmabuf.format);
    const pixmap = format && dri3.import(dmabuf, this.formats.pixmapKindOf(format));
    return pixmap
      ? new DmabufPicture(link, dri3, dmabuf, new PixmapPicture(link, format, dmabuf, pixmap))
      : undefined;
  }
}
