import type { Actor } from '#shared/actor/actor';
import { identity, isShift, toBufferMatrix, withOrigin } from '#shared/geometry/buffer-mapping';
import { rectOfSize, origin, sameRect, sameSize, type Point, type Rect } from '#shared/geometry/rect';
import { boundsOf, coarsen, intersect, moveRegion, regionOf, sameRegion } from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import type { AlphaCut, Canvas, PainterListener, Painting } from '../painter';
import { mostBoxes, visiblePartsOf, type VisiblePart } from '../visibility';
import type { XLink } from '../x/link';
import type { Completion } from '../x/present';
import { ShapeKind, shapeSet } from '../x/requests';
import type { Composer } from './composer';
import type { Dmabufs } from './dmabufs';
import type { Formats, PictureFormat } from './formats';
import { black, Op, Picture, PixmapPicture, transparent } from './picture';
import { PresentQueue } from './present-queue';
import { Swapchain } from './swapchain';
import type { Texture } from './texture';

export interface CanvasContext {
  readonly actor: Actor;
  readonly link: XLink;
  readonly listener: PainterListener;
  readonly formats: Formats;
  readonly composer: Composer;
  readonly dmabufs: Dmabufs | null;
  readonly textures: ReadonlyMap<Handle, Texture>;
}

/** A pixmap that holds a whole frame. */
interface PixmapSource {
  readonly pixmap: number;
  readonly isClients: boolean;
  readonly idle: () => void;
}

const neighbours = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/**
 * Shapes a window to `kept`, and by the alpha of `image`, whose corner is at `anchor`. RENDER keeps the top bit of
 * that in a bitmap.
 */
export function cutByPicture(
  { link, formats }: Pick<CanvasContext, 'link' | 'formats'>,
  window: number,
  image: Picture,
  anchor: Point,
  { region, kept, area, outlined }: AlphaCut,
): void {
  const mask = new PixmapPicture(link, formats.bitmap, area);
  mask.fill(transparent, regionOf(rectOfSize(area)), origin);
  mask.copy(image, anchor, region, area);
  for (const [dx, dy] of outlined ? neighbours : []) {
    const sampling = { anchor: { x: anchor.x + dx, y: anchor.y + dy }, matrix: identity, smooth: false };
    mask.draw(Op.over, image, sampling, intersect(region, moveRegion(region, dx, dy)), area);
  }
  mask.fill(black, kept, area);
  link.xcb.shape_mask(shapeSet, ShapeKind.bounding, window, 0, 0, mask.pixmap);
  mask.free();
}

/** Paints a window with RENDER: straight in it, or in pixmaps that Present shows. */
export class PictureCanvas implements Canvas {
  private readonly picture: Picture;
  private readonly swapchain: Swapchain;
  private queue: PresentQueue | null = null;
  private lastMode: Completion['mode'] | null = null;

  constructor(
    private readonly context: CanvasContext,
    private readonly window: number,
    private readonly format: PictureFormat,
    private readonly repaint: () => void,
  ) {
    const { actor, link, dmabufs } = context;
    this.picture = Picture.ofWindow(link, window, format);
    link.foreignWindows.add(this.picture.id, window);
    this.swapchain = new Swapchain(actor, link, dmabufs?.dri3 ?? null, format);
  }

  paint(painting: Painting): boolean {
    const { link, dmabufs } = this.context;
    const { region, area, fullscreen } = painting;
    const timing = painting.timing === 'now' && this.queue?.ownsWindow ? 'atRefresh' : painting.timing;
    this.swapchain.damage(region);
    // A small change of a dma-buf costs less as ordinary drawing.
    if (link.present && (timing !== 'now' || (dmabufs && sameRegion(region, regionOf(area))))) {
      const source =
        this.bufferToPresent(painting) ?? (timing === 'now' ? null : this.composeBackBuffer(painting));
      if (source) {
        (this.queue ??= new PresentQueue(link.present, this.window, this.repaint)).add({
          pixmap: source.pixmap,
          update: moveRegion(region, -area.x, -area.y),
          timing,
          idle: source.idle,
          completed: (completion) => {
            if (fullscreen) this.noteMode(completion);
            painting.completed?.(completion, source.isClients);
          },
        });
        return true;
      }
    }
    this.swapchain.dropFullscreenBuffers();
    this.draw(painting, this.picture, this.window);
    return false;
  }

  cutByAlpha(layers: readonly Layer[], cut: AlphaCut): void {
    const region = coarsen(cut.region, mostBoxes);
    const image = this.context.composer.composeInScratch(visiblePartsOf(layers, region), region, transparent);
    cutByPicture(this.context, this.window, image, boundsOf(region), cut);
  }

  close(): void {
    this.queue?.close();
    this.swapchain.clear();
    this.picture.free();
    this.context.link.foreignWindows.remove(this.picture.id);
  }

  private draw({ layers, region, area, fullscreen }: Painting, target: Picture, drawable: number): void {
    const { composer } = this.context;
    const parts = visiblePartsOf(layers, region);
    const background = fullscreen ? black : transparent;
    if (parts.length === 0) return target.fill(background, region, area);
    const [part] = parts;
    if (parts.length === 1 && !this.needsBackground(part, fullscreen) && sameRegion(part.region, region)) {
      if (!this.putDirectly(part, area, drawable)) composer.drawPart(Op.source, part, target, area);
    } else if (drawable === this.window) {
      target.copy(composer.composeInScratch(parts, region, background), boundsOf(region), region, area);
    } else {
      composer.compose(parts, region, background, target, area);
    }
  }

  private needsBackground({ opaque }: VisiblePart, fullscreen: boolean): boolean {
    return fullscreen && !opaque && this.format.alpha.bits > 0;
  }

  private composeBackBuffer(painting: Painting): PixmapSource {
    const { buffer, stale } = this.swapchain.acquire(painting.area, painting.fullscreen);
    const { picture } = buffer;
    this.draw({ ...painting, region: stale }, picture, picture.pixmap);
    return { pixmap: picture.pixmap, isClients: false, idle: () => this.swapchain.release(buffer) };
  }

  /** A surface's dma-buf itself, if that is exactly what the window should show. */
  private bufferToPresent({ layers, area, fullscreen }: Painting): PixmapSource | null {
    const { formats, textures, listener } = this.context;
    const parts = visiblePartsOf(layers, regionOf(area));
    if (parts.length !== 1 || this.needsBackground(parts[0], fullscreen)) return null;
    const [{ layer }] = parts;
    const shared = textures.get(layer.surface)?.inPlace;
    if (!shared || layer.alpha < 1 || !sameRect(layer.area, area)) return null;
    const { image, isClients } = shared;
    const upright = !image.dmabuf.yInverted && isShift(toBufferMatrix(layer.view, area));
    if (!upright || !sameSize(image.dmabuf, area) || !formats.canCopy(image.picture.format, this.format))
      return null;
    const pixmap = image.pixmapOf(formats.pixmapKindOf(this.format));
    if (!pixmap) return null;
    shared.ref();
    const idle = (): void => {
      shared.unref();
      listener.reportReleases();
    };
    return { pixmap, isClients, idle };
  }

  private noteMode({ mode }: Completion): void {
    if (mode === 'skip' || mode === this.lastMode) return;
    this.lastMode = mode;
    this.context.dmabufs?.learnScanoutModifiers(this.window);
  }

  private putDirectly({ layer, region }: VisiblePart, area: Rect, drawable: number): boolean {
    const texture = this.context.textures.get(layer.surface);
    const toBuffer = withOrigin(toBufferMatrix(layer.view, layer.area), -layer.area.x, -layer.area.y);
    if (!texture || layer.alpha < 1 || !isShift(toBuffer)) return false;
    const { x0, y0 } = toBuffer;
    const destination = {
      drawable,
      depth: this.format.depth,
      corner: { x: area.x + x0, y: area.y + y0 },
    };
    // A surface that has moved to another tree may have a newer buffer than this window's last frame knows.
    const canCopy = ({ format, size }: PixmapPicture): boolean =>
      sameSize(size, layer.view.bufferSize) && this.context.formats.canCopy(format, this.format);
    return texture.putDirectly(moveRegion(region, x0, y0), destination, canCopy);
  }
}
