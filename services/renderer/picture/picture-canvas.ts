import { isShift, toBufferMatrix, withOrigin } from '#shared/geometry/buffer-mapping';
import { rectOfSize, sameSize, origin, type Rect } from '#shared/geometry/rect';
import { boundsOf, moveRegion, regionOf, sameRegion, type Region } from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { Canvas } from '../painter';
import { visiblePartsOf, type VisiblePart } from '../scene';
import type { XLink } from '../x/link';
import { ShapeKind, shapeSet } from '../x/shape';
import type { Composer } from './composer';
import type { Formats, PictureFormat } from './formats';
import { black, Op, Picture, PixmapPicture, transparent } from './picture';
import type { Texture } from './texture';

export interface CanvasContext {
  readonly link: XLink;
  readonly formats: Formats;
  readonly composer: Composer;
  readonly textures: ReadonlyMap<Handle, Texture>;
  /** That much of a texture went from the client's buffer to a window, past our copy. */
  bypassed(texture: Texture, region: Region): void;
}

export class PictureCanvas implements Canvas {
  private readonly picture: Picture;

  constructor(
    private readonly context: CanvasContext,
    private readonly window: number,
    private readonly format: PictureFormat,
  ) {
    this.picture = Picture.ofWindow(context.link, window, format);
  }

  paint(layers: readonly Layer[], region: Region, area: Rect, backdrop: boolean): void {
    const { composer } = this.context;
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

  /** RENDER keeps the top bit of alpha when it stores to a bitmap. */
  cutByAlpha(layers: readonly Layer[], region: Region, area: Rect): void {
    const { link, formats, composer } = this.context;
    const mask = new PixmapPicture(link, formats.bitmap, area);
    mask.fill(transparent, regionOf(rectOfSize(area)), origin);
    mask.copy(
      composer.composeInScratch(visiblePartsOf(layers, region), region, transparent),
      boundsOf(region),
      region,
      area,
    );
    link.xcb.shape_mask(shapeSet, ShapeKind.bounding, this.window, 0, 0, mask.pixmap);
    mask.free();
  }

  close(): void {
    this.picture.free();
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
