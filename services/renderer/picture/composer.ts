import type { Actor } from '#shared/actor/actor';
import {
  croppedPixelsOf,
  identity,
  isShift,
  toBufferMatrix,
  upsideDown,
} from '#shared/geometry/buffer-mapping';
import { origin, rectOfSize, sameRect, type Point, type Size } from '#shared/geometry/rect';
import { areaOf, boundsOf, regionOf, type Region } from '#shared/geometry/region';
import type { Handle } from '#shared/wire/ref';
import { Alarm } from '../clock/alarm';
import { uncoveredBy, type VisiblePart } from '../visibility';
import type { XLink } from '../x/link';
import type { Formats } from './formats';
import { Op, Picture, PixmapPicture, type Colour } from './picture';
import type { Texture } from './texture';

const scratchLifeMilliseconds = 500;
/** Sizes are rounded up to this, so that a growing window doesn't need a new pixmap for each frame. */
const scratchStep = 256;

/** Blends layers with RENDER. */
export class Composer {
  private scratch: PixmapPicture | null = null;
  private readonly scratchExpiry: Alarm;

  constructor(
    private readonly link: XLink,
    private readonly formats: Formats,
    private readonly textures: ReadonlyMap<Handle, Texture>,
    actor: Actor,
  ) {
    this.scratchExpiry = new Alarm(actor, () => this.dropScratch());
  }

  /** Draws `parts`, which lie in `region`, on `target`, whose corner is at `corner` on the scene. */
  compose(
    parts: readonly VisiblePart[],
    region: Region,
    background: Colour,
    target: Picture,
    corner: Point,
  ): void {
    target.fill(background, uncoveredBy(parts, region), corner);
    for (const part of parts) this.drawPart(part.opaque ? Op.source : Op.over, part, target, corner);
  }

  /** Composes off the screen. The result's corner is that of the region's bounds. */
  composeInScratch(parts: readonly VisiblePart[], region: Region, background: Colour): Picture {
    const bounds = boundsOf(region);
    const scratch = this.scratchOfAtLeast(bounds);
    this.compose(parts, region, background, scratch, bounds);
    return scratch;
  }

  drawPart(op: Op, part: VisiblePart, target: Picture, corner: Point): void {
    const { alpha } = part.layer;
    const mask = alpha < 1 ? Picture.ofColour(this.link, [0, 0, 0, Math.round(alpha * 0xffff)]) : null;
    this.drawMasked(op, part, mask, target, corner);
    mask?.free();
  }

  private drawMasked(
    op: Op,
    { layer, region }: VisiblePart,
    mask: Picture | null,
    target: Picture,
    corner: Point,
  ): void {
    const texture = this.textures.get(layer.surface);
    const picture = texture?.pictureFor(areaOf(region));
    if (!picture) return;
    const { area, smooth } = layer;
    const view = texture?.inPlace?.image.dmabuf.yInverted ? upsideDown(layer.view) : layer.view;
    const matrix = picture instanceof PixmapPicture ? toBufferMatrix(view, area) : identity;
    const whole = rectOfSize(view.bufferSize);
    const used = croppedPixelsOf(view);
    if (!(picture instanceof PixmapPicture) || !smooth || isShift(matrix) || sameRect(used, whole)) {
      return target.draw(op, picture, { anchor: area, matrix, smooth, mask }, region, corner);
    }

    // Interpolation at the edge of a crop must not see the pixels beyond it.
    const cropped = new PixmapPicture(
      this.link,
      picture.format.alphaMap ? this.formats.argb : picture.format,
      used,
    );
    const toCropped = { ...matrix, x0: matrix.x0 - used.x, y0: matrix.y0 - used.y };
    cropped.copy(picture, origin, regionOf(used), used);
    target.draw(op, cropped, { anchor: area, matrix: toCropped, smooth, mask }, region, corner);
    cropped.free();
  }

  private scratchOfAtLeast({ width, height }: Size): PixmapPicture {
    const { size } = this.scratch ?? { size: { width: 0, height: 0 } };
    if (size.width < width || size.height < height) this.dropScratch();
    const roundUp = (length: number): number =>
      Math.min(0x7fff, Math.ceil(length / scratchStep) * scratchStep);
    this.scratch ??= new PixmapPicture(this.link, this.formats.argb, {
      width: roundUp(Math.max(width, size.width)),
      height: roundUp(Math.max(height, size.height)),
    });
    this.scratchExpiry.set(scratchLifeMilliseconds);
    return this.scratch;
  }

  private dropScratch(): void {
    this.scratch?.free();
    this.scratch = null;
  }
}
