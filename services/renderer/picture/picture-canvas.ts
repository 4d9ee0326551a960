import { isShift, toBufferMatrix, withOrigin } from '#shared/geometry/buffer-mapping';
import { rectOfSize, origin, sameRect, sameSize, type Point, type Rect } from '#shared/geometry/rect';
import { boundsOf, moveRegion, regionOf, sameRegion, type Region } from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { Canvas, Timing } from '../painter';
import { visiblePartsOf, type VisiblePart } from '../scene';
import type { XLink } from '../x/link';
import { ShapeKind, shapeSet } from '../x/shape';
import type { Composer } from './composer';
import type { Dmabufs } from './dmabufs';
import type { Formats, PictureFormat } from './formats';
import { black, Op, Picture, PixmapPicture, transparent } from './picture';
import { Presenter } from './presenter';
import type { Texture } from './texture';

export interface CanvasContext {
  readonly link: XLink;
  readonly formats: Formats;
  readonly composer: Composer;
  readonly dmabufs: Dmabufs | null;
  readonly textures: ReadonlyMap<Handle, Texture>;
  /** That much of a texture went from the client's buffer to a window, past our copy. */
  bypassed(texture: Texture, region: Region): void;
  /** A buffer has become free outside any frame. */
  reportFinished(): void;
}

/** Shapes a window by the alpha of `image`, whose corner is at `anchor`. RENDER keeps its top bit in a bitmap. */
export function cutByPicture(
  { link, formats }: Pick<CanvasContext, 'link' | 'formats'>,
  window: number,
  image: Picture,
  anchor: Point,
  region: Region,
  area: Rect,
): void {
  const mask = new PixmapPicture(link, formats.bitmap, area);
  mask.fill(transparent, regionOf(rectOfSize(area)), origin);
  mask.copy(image, anchor, region, area);
  link.xcb.shape_mask(shapeSet, ShapeKind.bounding, window, 0, 0, mask.pixmap);
  mask.free();
}

export class PictureCanvas implements Canvas {
  private readonly picture: Picture;
  private presenter: Presenter | null = null;

  constructor(
    private readonly context: CanvasContext,
    private readonly window: number,
    private readonly format: PictureFormat,
  ) {
    this.picture = Picture.ofWindow(context.link, window, format);
  }

  paint(layers: readonly Layer[], region: Region, area: Rect, backdrop: boolean, timing: Timing): void {
    const { composer, dmabufs } = this.context;
    if (dmabufs && this.present(layers, region, area, backdrop, timing)) return;
    const parts = visiblePartsOf(layers, region);
    const background = backdrop ? black : transparent;
    if (parts.length === 0) return this.picture.fill(background, region, area);
    const [part] = parts;
    const needsBlending = parts.length > 1 || (backdrop && !part.opaque && this.format.alpha.bits > 0);
    if (needsBlending || !sameRegion(part.region, region)) {
      this.picture.copy(composer.composeInScratch(parts, region, background), boundsOf(region), region, area);
    } else if (!this.putDirectly(part, area)) {
      composer.drawPart(Op.source, part, this.picture, area);
    }
  }

  cutByAlpha(layers: readonly Layer[], region: Region, area: Rect): void {
    const image = this.context.composer.composeInScratch(visiblePartsOf(layers, region), region, transparent);
    cutByPicture(this.context, this.window, image, boundsOf(region), region, area);
  }

  close(): void {
    this.presenter?.close();
    this.picture.free();
  }

  /** Returns whether the frame went through Present. A small change costs less as ordinary drawing. */
  private present(
    layers: readonly Layer[],
    region: Region,
    area: Rect,
    backdrop: boolean,
    timing: Timing,
  ): boolean {
    const { link, composer } = this.context;
    const whole = regionOf(area);
    const must = this.presenter?.ownsWindow ?? false;
    if (!link.present || (!must && timing === 'now' && !sameRegion(region, whole))) return false;
    const parts = visiblePartsOf(layers, whole);
    if (parts.length === 1 && this.presentBuffer(parts[0], area, backdrop, timing)) return true;
    if (!must) return false;
    const frame = new PixmapPicture(link, this.format, area);
    composer.compose(parts, whole, backdrop ? black : transparent, frame, area);
    this.presenter?.present(frame.pixmap, 'now', () => frame.free());
    return true;
  }

  /** Presents a client's dma-buf itself, if that is exactly what the window should show. */
  private presentBuffer(
    { layer, opaque }: VisiblePart,
    area: Rect,
    backdrop: boolean,
    timing: Timing,
  ): boolean {
    const { link, formats, textures } = this.context;
    const borrowed = textures.get(layer.surface)?.borrowed;
    if (!borrowed || !sameRect(layer.area, area)) return false;
    const { image } = borrowed;
    const upright = !image.dmabuf.yInverted && isShift(toBufferMatrix(layer.view, area));
    const needsBackdrop = backdrop && !opaque && this.format.alpha.bits > 0;
    if (
      !upright ||
      needsBackdrop ||
      !sameSize(image.dmabuf, area) ||
      !formats.canCopy(image.picture.format, this.format)
    )
      return false;
    const pixmap = image.pixmapOfDepth(this.format.depth, formats.bitsPerPixel(this.format));
    if (!pixmap) return false;
    borrowed.hold();
    (this.presenter ??= new Presenter(link, this.window)).present(pixmap, timing, () => {
      borrowed.letGo();
      this.context.reportFinished();
    });
    return true;
  }

  private putDirectly({ layer, region }: VisiblePart, area: Rect): boolean {
    const texture = this.context.textures.get(layer.surface);
    const toBuffer = withOrigin(toBufferMatrix(layer.view, layer.area), -layer.area.x, -layer.area.y);
    if (!texture || !isShift(toBuffer)) return false;
    const { x0, y0 } = toBuffer;
    const destination = {
      drawable: this.window,
      depth: this.format.depth,
      corner: { x: area.x + x0, y: area.y + y0 },
    };
    // A surface that has moved to another tree may have a newer buffer than this window's last frame knows.
    const canCopy = ({ format, size }: PixmapPicture): boolean =>
      sameSize(size, layer.view.bufferSize) && this.context.formats.canCopy(format, this.format);
    const done = texture.putDirectly(moveRegion(region, x0, y0), destination, canCopy);
    if (done) this.context.bypassed(texture, region);
    return done;
  }
}
