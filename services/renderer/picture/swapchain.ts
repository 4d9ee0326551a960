import type { Actor } from '#shared/actor/actor';
import { sameRect, type Rect } from '#shared/geometry/rect';
import { coarsen, emptyRegion, regionOf, unite, type Region } from '#shared/geometry/region';
import { Alarm } from '../clock/alarm';
import type { Dri3 } from '../x/dri3';
import type { XLink } from '../x/link';
import type { PictureFormat } from './formats';
import { PixmapPicture } from './picture';

const mostStaleBoxes = 32;
const lifeMilliseconds = 1000;

export interface BackBuffer {
  readonly picture: PixmapPicture;
  /** The part of the scene that it shows. */
  readonly area: Rect;
  readonly fullscreen: boolean;
  /** What has changed since it was last drawn in. */
  stale: Region;
  busy: boolean;
}

/** The pixmaps that a window's frames are composed in, for Present to show. */
export class Swapchain {
  private readonly buffers = new Set<BackBuffer>();
  private readonly expiry: Alarm;

  constructor(
    actor: Actor,
    private readonly link: XLink,
    private readonly dri3: Dri3 | null,
    private readonly format: PictureFormat,
  ) {
    this.expiry = new Alarm(actor, () => this.clear());
  }

  /** For every change of the window's picture, by whatever route. */
  damage(region: Region): void {
    for (const buffer of this.buffers) buffer.stale = coarsen(unite(buffer.stale, region), mostStaleBoxes);
  }

  /** Returns a buffer that is busy until it is released, and what must be drawn in it. */
  acquire(area: Rect, fullscreen: boolean): { buffer: BackBuffer; stale: Region } {
    const [first] = this.buffers as Set<BackBuffer | undefined>;
    if (first && !(sameRect(first.area, area) && first.fullscreen === fullscreen)) this.clear();
    const buffer = [...this.buffers].find(({ busy }) => !busy) ?? this.create(area, fullscreen);
    const { stale } = buffer;
    buffer.stale = emptyRegion;
    buffer.busy = true;
    // A window needs them only while it animates, but a fullscreen one for every frame.
    if (!fullscreen) this.expiry.set(lifeMilliseconds);
    return { buffer, stale };
  }

  release(buffer: BackBuffer): void {
    buffer.busy = false;
  }

  /** Those have no time limit. */
  dropFullscreenBuffers(): void {
    if (this.buffers.size > 0 && !this.expiry.isSet) this.clear();
  }

  /** X keeps a pixmap for as long as Present needs it. */
  clear(): void {
    this.expiry.clear();
    for (const { picture } of this.buffers) picture.free();
    this.buffers.clear();
  }

  private create(area: Rect, fullscreen: boolean): BackBuffer {
    const picture = new PixmapPicture(this.link, this.format, area);
    if (fullscreen) this.dri3?.makeScanout(picture.pixmap);
    const buffer = { picture, area, fullscreen, stale: regionOf(area), busy: false };
    this.buffers.add(buffer);
    return buffer;
  }
}
