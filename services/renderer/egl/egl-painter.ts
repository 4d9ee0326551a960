import type { Actor } from '#shared/actor/actor';
import { rectOfSize, type Point, type Rect } from '#shared/geometry/rect';
import { regionOf, type Region } from '#shared/geometry/region';
import { impliedLinear, type Dmabuf, type DmabufSupport } from '#shared/messages/dmabuf';
import type { BufferStorage, ContentUpdate, Layer, ShmStorage } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { Gl, type Pointer } from '../native/egl';
import type { Canvas, Painter, PainterListener } from '../painter';
import { Formats } from '../picture/formats';
import { PixmapPicture } from '../picture/picture';
import { closePlanes, Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import { renderNodeAt } from '../x/render-nodes';
import { alpha } from './colours';
import { GlComposer } from './composer';
import { DmabufImage, importableFormats } from './dmabuf-image';
import { DmabufTexture } from './dmabuf-texture';
import { EglCanvas, type CanvasContext } from './egl-canvas';
import { Gpu } from './gpu';
import { shmFormats, ShmTexture } from './shm-texture';
import { solidTexture, type Texture } from './texture';

/** The `egl` renderer: OpenGL ES 2 draws. RENDER only makes cursors and shapes of the result. */
export class EglPainter implements Painter, CanvasContext {
  readonly description: string;
  readonly shmFormats = shmFormats;
  readonly dmabufSupport: DmabufSupport | null;
  readonly gpu: Gpu;
  readonly formats: Formats;
  readonly composer: GlComposer;
  private readonly textures = new Map<Handle, Texture>();
  private readonly pools = new Map<Handle, number>();
  private readonly images = new Map<number, DmabufImage>();
  private readonly configs = new Map<number, Pointer>();
  private readonly finished: Handle[] = [];

  /** Throws the reason if it can't work here. */
  constructor(
    actor: Actor,
    readonly link: XLink,
    private readonly listener: PainterListener,
  ) {
    this.formats = new Formats(link);
    this.gpu = Gpu.onConnection(link);
    this.configFor(actor.config.renderer.visual ?? link.facts.rootVisual);
    this.composer = new GlComposer(this.gpu, this.textures);
    const formats = importableFormats(this.gpu);
    // NVIDIA's X driver may refuse to name its GPU, and this renderer imports without X.
    const gpu = formats && (Dri3.open(link) ?? (link.facts.local ? renderNodeAt(this.gpu.renderNode) : null));
    this.dmabufSupport = formats &&
      gpu && {
        device: gpu.device,
        node: gpu.node,
        isComplete: true,
        scanout: [],
        preferred: formats,
        others: impliedLinear(formats),
      };
    this.description = `OpenGL ES on ${this.gpu.gl.glGetString(Gl.renderer)}`;
    actor.gauge('textures', () => this.textures.size);
    actor.gauge('pools', () => this.pools.size);
    actor.gauge('dmabufs', () => this.images.size);
  }

  addPool(pool: Handle, fd: number): void {
    this.pools.set(pool, fd);
  }

  removePool(pool: Handle): void {
    this.pools.delete(pool);
  }

  addDmabuf(id: number, dmabuf: Dmabuf): boolean {
    const image = DmabufImage.import(this.gpu, dmabuf);
    closePlanes(dmabuf);
    if (image) this.images.set(id, image);
    return image !== null;
  }

  removeDmabuf(id: number): void {
    this.images.get(id)?.free();
    this.images.delete(id);
  }

  update({ surface }: Layer, storage: BufferStorage, { buffer, damage }: ContentUpdate): Region {
    const before = this.textures.get(surface);
    const finish = (): void => void this.finished.push(buffer);
    const image = storage.kind === 'dmabuf' && this.images.get(storage.image);
    if (image) {
      this.replace(surface, new DmabufTexture(this.gpu, image, finish));
      return before instanceof DmabufTexture ? damage : regionOf(rectOfSize(storage));
    }
    finish();
    if (storage.kind === 'shm') return this.upload(surface, storage, damage);
    // A dma-buf that could not be imported is black.
    const [r, g, b, a] = storage.kind === 'solid' ? storage.colour.map((value) => value / 0xffff) : alpha;
    this.replace(surface, solidTexture([r, g, b, a]));
    return regionOf(rectOfSize(storage));
  }

  drop(surface: Handle): void {
    this.textures.get(surface)?.free?.();
    this.textures.delete(surface);
    this.listener.reportReleases();
  }

  finishFrame(): Handle[] {
    return this.finished.splice(0);
  }

  openCanvas(window: number, visual: number): Canvas {
    return new EglCanvas(this, window, this.configFor(visual));
  }

  createCursor(layers: readonly Layer[], area: Rect, hotspot: Point): number {
    return this.capture(layers, regionOf(area), area).becomeCursor(hotspot);
  }

  capture(layers: readonly Layer[], region: Region, area: Rect): PixmapPicture {
    const image = new PixmapPicture(this.link, this.formats.argb, area);
    image.load(this.composer.capture(layers, region, area));
    return image;
  }

  private upload(surface: Handle, storage: ShmStorage, damage: Region): Region {
    const before = this.textures.get(surface);
    const fits = before instanceof ShmTexture && before.fits(storage);
    const texture = fits ? before : this.replace(surface, new ShmTexture(this.gpu, storage));
    const region = fits ? damage : regionOf(rectOfSize(storage));
    const fd = this.pools.get(storage.pool);
    if (fd !== undefined) texture.upload(fd, storage, region);
    return region;
  }

  private replace<T extends Texture>(surface: Handle, texture: T): T {
    this.textures.get(surface)?.free?.();
    this.textures.set(surface, texture);
    return texture;
  }

  private configFor(visual: number): Pointer {
    const config = this.configs.get(visual) ?? this.gpu.configFor(visual, this.formats.ofVisual(visual));
    this.configs.set(visual, config);
    return config;
  }
}
