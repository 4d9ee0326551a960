import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';
import type { Point, Rect } from '#shared/geometry/rect';
import { regionOf, type Region } from '#shared/geometry/region';
import { empty } from '#shared/lists';
import { messageOf } from '#shared/log';
import type { Dmabuf, DmabufSupport } from '#shared/messages/dmabuf';
import type { BufferStorage, ContentUpdate, Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { Alarm } from '../clock/alarm';
import type { Canvas, Painter, PainterListener } from '../painter';
import { visiblePartsOf } from '../visibility';
import { Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import { Composer } from './composer';
import type { DmabufConverter } from './dmabuf-picture';
import { Dmabufs } from './dmabufs';
import { Formats } from './formats';
import { PixmapPicture, transparent } from './picture';
import { PictureCanvas, type CanvasContext } from './picture-canvas';
import { Pools } from './pools';
import { Texture, type TextureContext } from './texture';
import { Uploader } from './uploader';

/** More than a frame of video, so that an animation replaces its buffer first. */
const keepMicroseconds = 50_000;

/**
 * The `picture` renderer: RENDER, MIT-SHM and DRI3. A frame that X draws straight from the client's buffer
 * needs a second copy only for later Expose events. While a client with buffers to spare animates, we
 * skip that copy and keep its buffer instead, until the next one comes or the animation stops.
 */
export class PicturePainter implements Painter, TextureContext, CanvasContext {
  readonly description: string;
  readonly formats: Formats;
  readonly pools: Pools;
  readonly uploader: Uploader;
  readonly dmabufs: Dmabufs | null;
  readonly composer: Composer;
  readonly textures = new Map<Handle, Texture>();
  private readonly updated: Texture[] = [];
  private readonly kept = new Set<Texture>();
  private readonly keepAlarm: Alarm;
  private finished: Handle[] = [];

  /** `openConverter` throws the reason if there is none. */
  constructor(
    readonly actor: Actor,
    readonly link: XLink,
    readonly listener: PainterListener,
    openConverter: (dri3: Dri3, formats: Formats) => DmabufConverter,
  ) {
    this.formats = new Formats(link);
    this.uploader = new Uploader(actor, link, () => listener.uploaded());
    const dri3 = Dri3.open(link);
    this.pools = new Pools(link, link.xcb.extension('DRI3') !== null);
    let converter = null;
    try {
      if (!dri3) throw new Error('the X server shares no GPU');
      converter = openConverter(dri3, this.formats);
      this.description = 'RENDER, and a converter for what X cannot read';
    } catch (error) {
      this.description = `RENDER alone, because ${messageOf(error)}`;
    }
    this.dmabufs =
      dri3 && new Dmabufs(link, dri3, this.formats, converter, () => listener.dmabufSupportChanged());
    this.composer = new Composer(link, this.formats, this.textures, actor);
    this.keepAlarm = new Alarm(actor, () => this.settleStillTextures());
    actor.gauge('textures', () => this.textures.size);
    actor.gauge('pools', () => this.pools.count);
    actor.gauge('shadowPixels', () => this.pools.shadowPixels);
    actor.gauge('dmabufs', () => this.dmabufs?.images.size ?? 0);
  }

  get shmFormats(): number[] {
    return [...this.formats.byShmFormat.keys()];
  }

  get dmabufSupport(): DmabufSupport | null {
    return this.dmabufs?.support ?? null;
  }

  addPool(pool: Handle, fd: number): void {
    this.pools.add(pool, fd);
  }

  removePool(pool: Handle): void {
    this.pools.remove(pool);
  }

  learnDmabufFormats(): void {
    this.dmabufs?.converter?.learnFormats();
  }

  addDmabuf(image: number, dmabuf: Dmabuf): boolean {
    return this.dmabufs?.add(image, dmabuf) ?? false;
  }

  removeDmabuf(image: number): void {
    this.dmabufs?.remove(image);
  }

  update({ surface, color }: Layer, storage: BufferStorage, update: ContentUpdate): Region {
    const texture = this.textures.get(surface) ?? new Texture(this);
    this.textures.set(surface, texture);
    this.updated.push(texture);
    return texture.update(storage, update, color);
  }

  isUploading(layers: readonly Layer[]): boolean {
    return !this.uploader.isIdle && layers.some(({ surface }) => this.textures.get(surface)?.isUploading);
  }

  reinterpret({ surface, color }: Layer): void {
    this.textures.get(surface)?.reinterpret(color);
  }

  drop(surface: Handle): void {
    const texture = this.textures.get(surface);
    if (!texture) return;
    texture.free();
    this.textures.delete(surface);
    this.kept.delete(texture);
    this.listener.reportReleases();
  }

  finishFrame(): Handle[] {
    for (const texture of this.updated) {
      if (texture.mayKeepBuffer) {
        this.keep(texture);
      } else if (texture.isBehind) {
        // X can draw what the user sees while we ask for our own copy.
        this.link.xcb.flush();
        texture.settle();
      }
    }
    empty(this.updated);
    const { finished } = this;
    this.finished = [];
    return finished;
  }

  openCanvas(window: number, visual: number, repaint: () => void): Canvas {
    return new PictureCanvas(this, window, this.formats.ofVisual(visual), repaint);
  }

  createCursor(layers: readonly Layer[], area: Rect, hotspot: Point): number {
    const image = new PixmapPicture(this.link, this.formats.argb, area);
    this.composer.compose(visiblePartsOf(layers, regionOf(area)), regionOf(area), transparent, image, area);
    return image.becomeCursor(hotspot);
  }

  finishedReading(buffer: Handle): void {
    this.finished.push(buffer);
  }

  private keep(texture: Texture): void {
    texture.keptUntil = nowMicroseconds() + keepMicroseconds;
    this.kept.add(texture);
    if (this.kept.size === 1 || !this.keepAlarm.isSet) this.keepAlarm.set(keepMicroseconds / 1000);
  }

  private settleStillTextures(): void {
    const now = nowMicroseconds();
    let nextDue = Infinity;
    for (const texture of this.kept) {
      if (now < texture.keptUntil) {
        nextDue = Math.min(nextDue, texture.keptUntil);
      } else {
        texture.settle();
        this.kept.delete(texture);
      }
    }
    if (this.kept.size > 0) this.keepAlarm.set((nextDue - now) / 1000);
    this.listener.reportReleases();
  }
}
