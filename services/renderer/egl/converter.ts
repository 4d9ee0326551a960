import type { ColorRepresentation } from '#shared/color-representation';
import { sameSize, type Size } from '#shared/geometry/rect';
import { implicitModifier, type Dmabuf, type DmabufFormats } from '#shared/messages/dmabuf';
import { fourcc, planeSizesOf } from '#shared/pixel-formats';
import { Gl } from '../native/egl';
import {
  DmabufPicture,
  type Conversion,
  type ConvertedImage,
  type DmabufConverter,
} from '../picture/dmabuf-picture';
import type { Formats } from '../picture/formats';
import { PixmapPicture } from '../picture/picture';
import type { Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import { GlComposer } from './composer';
import { DmabufImage, importableFormats } from './dmabuf-image';
import { Gpu } from './gpu';
import { RenderTarget } from './render-target';

const trialSize = { width: 16, height: 16 };

/** A pixmap of X's that the GPU can draw in. */
interface Target {
  readonly image: DmabufPicture;
  readonly surface: RenderTarget;
}

/**
 * Lets the `picture` renderer show what X can't read: other channel orders, YUV, and the modifiers that a server
 * lacks as distributions ship it. OpenGL ES draws such a dma-buf in a pixmap, on X's own GPU and without a read-back.
 */
export class Converter implements DmabufConverter {
  readonly formats: DmabufFormats;
  readonly description: string;
  private readonly gpu: Gpu;
  private readonly composer: GlComposer;
  private spare: Target[] = [];
  /** The size of each image that exists. A spare target lasts while one has its size. */
  private readonly sources = new Map<DmabufImage, Size>();

  /** Throws the reason if it can't work here. */
  constructor(
    private readonly link: XLink,
    private readonly dri3: Dri3,
    private readonly pictureFormats: Formats,
  ) {
    const gpu = (this.gpu = Gpu.onDevice(() => dri3.openDevice()));
    const formats = importableFormats(gpu);
    if (!formats) throw new Error('the driver imports no dma-bufs');
    // Only a buffer whose layout we know can be checked before a software driver reads past its end.
    this.formats = formats.filter(({ format }) => planeSizesOf({ format, ...trialSize }));
    this.composer = new GlComposer(gpu, new Map());
    const trial = this.createTarget(trialSize);
    if (!trial) throw new Error("the driver cannot draw in the X server's pixmaps");
    free(trial);
    this.description = gpu.gl.glGetString(Gl.renderer);
  }

  import(dmabuf: Dmabuf): ConvertedImage | undefined {
    const { width, height, format, modifier } = dmabuf;
    const known = this.formats.find((one) => one.format === format)?.modifiers;
    // A driver that lists no modifiers takes the layout from the buffer itself.
    const layout = known?.length === 1 ? implicitModifier : modifier;
    const source = known?.includes(layout) && DmabufImage.import(this.gpu, { ...dmabuf, modifier: layout });
    if (!source) return undefined;
    const size = { width, height };
    this.sources.set(source, size);
    return {
      convert: (color) => this.convert(source, size, color),
      free: () => {
        source.free();
        this.sources.delete(source);
        this.dropUnneeded();
      },
    };
  }

  private convert(source: DmabufImage, size: Size, color: ColorRepresentation): Conversion | null {
    const index = this.spare.findIndex(({ image }) => sameSize(image.dmabuf, size));
    const target = index < 0 ? this.createTarget(size) : this.spare.splice(index, 1)[0];
    if (!target) return null;
    source.refresh();
    target.surface.bind();
    this.composer.convert(source, size, color);
    // NVIDIA's driver and the software ones leave no fence on a dma-buf for X to wait for.
    this.gpu.gl.glFinish();
    return {
      image: target.image,
      recycle: () => {
        this.spare.push(target);
        this.dropUnneeded();
      },
    };
  }

  private createTarget(size: Size): Target | null {
    const { link, dri3, pictureFormats } = this;
    const picture = new PixmapPicture(link, pictureFormats.argb, size);
    const dmabuf = dri3.export(
      picture.pixmap,
      size,
      fourcc('AR24'),
      pictureFormats.pixmapKindOf(picture.format),
    );
    const image = dmabuf && new DmabufPicture(link, dri3, dmabuf, picture);
    const surface = dmabuf && RenderTarget.of(this.gpu, dmabuf);
    if (image && surface) return { image, surface };
    (image ?? picture).free();
    return null;
  }

  private dropUnneeded(): void {
    const sizes = [...this.sources.values()];
    const needed = ({ image }: Target): boolean => sizes.some((size) => sameSize(size, image.dmabuf));
    for (const target of this.spare) if (!needed(target)) free(target);
    this.spare = this.spare.filter(needed);
  }
}

function free({ image, surface }: Target): void {
  surface.free();
  image.free();
}
