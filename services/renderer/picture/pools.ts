import { moveRect, type Point, type Rect } from '#shared/geometry/rect';
import { boundsOf, rectsOf, type Region } from '#shared/geometry/region';
import type { ShmStorage } from '#shared/messages/rendering';
import { system } from '#shared/native/system';
import { pixelFormats } from '#shared/pixel-formats';
import type { Handle } from '#shared/wire/ref';
import { readStrips } from '../shm-reader';
import { memorySharingOf, type XLink } from '../x/link';
import { putImage, putSharedImage, rectanglesOf } from '../x/requests';
import type { PictureFormat } from './formats';
import { PixmapPicture } from './picture';
import { ShadowedPixmap } from './shadowed-pixmap';

const bandedOrder = 3;
const graphicsExposures = 1 << 16;
const clipMask = 1 << 19;
const off = Uint32Array.of(0);
/** Of all shadows together: eight 4K screens. */
const mostShadowPixels = 1 << 26;

interface Pool {
  readonly fd: number;
  /** X makes pixmaps only of memory that it may write to. */
  readonly servesPixmaps: boolean;
  segment: number;
  /** How much of the file X has mapped. */
  attachedBytes: number;
}

/** Where pixels go: a drawable, and the place in the buffer of its corner. */
export interface Destination {
  readonly drawable: number;
  readonly depth: number;
  readonly corner: Point;
}

function bytesPerPixelOf({ format }: ShmStorage): number {
  return pixelFormats.get(format)?.bytesPerPixel ?? 4;
}

/** Gets clients' shared memory into X: by MIT-SHM, or else through the socket. Neither maps it here. */
export class Pools {
  shadowPixels = 0;
  private readonly pools = new Map<Handle, Pool>();
  private readonly contexts = new Map<number, number>();
  private readonly sharing: boolean;
  private readonly sharesPixmaps: boolean;

  /** A server that draws with a GPU would upload a whole shared pixmap at each use, or do without the GPU. */
  constructor(
    private readonly link: XLink,
    hasGpu: boolean,
  ) {
    const sharing = memorySharingOf(link);
    this.sharing = sharing !== null;
    this.sharesPixmaps = sharing === 'pixmaps' && !hasGpu;
  }

  get count(): number {
    return this.pools.size;
  }

  add(handle: Handle, fd: number): void {
    const servesPixmaps = this.sharesPixmaps && system.canMap(fd, true);
    this.pools.set(handle, { fd, servesPixmaps, segment: 0, attachedBytes: 0 });
  }

  remove(handle: Handle): void {
    const pool = this.pools.get(handle);
    if (!pool) return;
    if (pool.segment) this.link.xcb.shm_detach(pool.segment);
    this.pools.delete(handle);
  }

  /** Copies `region` of a buffer with a single request, if that is possible. */
  putAtOnce(storage: ShmStorage, region: Region, { drawable, depth, corner }: Destination): boolean {
    const segment = this.segmentOf(storage);
    if (!segment) return false;
    const { xcb } = this.link;
    const context = this.contextFor(depth);
    const bounds = boundsOf(region);
    const clips = region.length > 4;
    if (clips)
      xcb.set_clip_rectangles(
        bandedOrder,
        context,
        0,
        0,
        region.length / 4,
        rectanglesOf(region, corner.x, corner.y),
      );
    putSharedImage(xcb, {
      drawable,
      gc: context,
      depth,
      area: moveRect(bounds, -corner.x, -corner.y),
      segment,
      offset: storage.offset,
      size: { width: storage.stride / bytesPerPixelOf(storage), height: storage.height },
      from: bounds,
    });
    if (clips) xcb.change_gc(context, clipMask, off);
    return true;
  }

  /** A picture that reads the buffer where it lies, if X can. Scaling would pick up any padding of its rows. */
  share(storage: ShmStorage, format: PictureFormat): PixmapPicture | null {
    const { pool, width, height, stride, offset } = storage;
    const fits = this.pools.get(pool)?.servesPixmaps && stride === width * bytesPerPixelOf(storage);
    const segment = fits && this.segmentOf(storage);
    if (!segment) return null;
    const { xcb, facts } = this.link;
    const pixmap = xcb.generateId();
    xcb.shm_create_pixmap(pixmap, facts.root, width, height, format.depth, segment, offset);
    return new PixmapPicture(this.link, format, storage, pixmap);
  }

  put(storage: ShmStorage, region: Region, destination: Destination): void {
    if (region.length === 0 || this.putAtOnce(storage, region, destination)) return;
    for (const box of rectsOf(region)) this.putThroughSocket(storage, box, destination);
  }

  /** For a new pixmap that is to hold such buffers. Null unless all of their pixels will go through the socket. */
  shadow(
    picture: PixmapPicture,
    storage: ShmStorage,
    previous: ShadowedPixmap | null,
  ): ShadowedPixmap | null {
    const pixels = storage.width * storage.height;
    if (this.sharing || this.shadowPixels + pixels > mostShadowPixels) return null;
    this.shadowPixels += pixels;
    const context = this.contextFor(picture.format.depth);
    return new ShadowedPixmap(this.link.xcb, context, picture, bytesPerPixelOf(storage), previous);
  }

  dropShadow(pixmap: ShadowedPixmap): void {
    pixmap.cancel();
    this.shadowPixels -= pixmap.pixelCount;
  }

  readInto(pixmap: ShadowedPixmap, storage: ShmStorage, region: Region): void {
    const pool = this.pools.get(storage.pool);
    if (pool) pixmap.update(pool.fd, storage, region);
  }

  private putThroughSocket(storage: ShmStorage, box: Rect, { drawable, depth, corner }: Destination): void {
    const pool = this.pools.get(storage.pool);
    if (!pool) return;
    const layout = { offset: storage.offset, stride: storage.stride, texelBytes: bytesPerPixelOf(storage) };
    readStrips(pool.fd, layout, box, 4, (strip, pixels) => {
      const area = moveRect(strip, -corner.x, -corner.y);
      putImage(this.link.xcb, { drawable, gc: this.contextFor(depth), depth, area, pixels });
    });
  }

  /** 0 if MIT-SHM can't describe the buffer, or its file has shrunk. */
  private segmentOf(storage: ShmStorage): number {
    const { offset, stride, height } = storage;
    const pool = this.pools.get(storage.pool);
    if (
      !this.sharing ||
      !pool ||
      offset % 4 !== 0 ||
      stride % 4 !== 0 ||
      stride / bytesPerPixelOf(storage) > 0x7fff
    )
      return 0;
    const neededBytes = offset + stride * height;
    const fileBytes = system.fileSize(pool.fd);
    if (fileBytes < neededBytes) return 0;
    if (pool.attachedBytes < neededBytes) {
      const { xcb } = this.link;
      const fd = this.link.descriptorToSend(pool.fd);
      if (pool.segment) xcb.shm_detach(pool.segment);
      pool.segment = xcb.generateId();
      pool.attachedBytes = fileBytes;
      xcb.shm_attach_fd(pool.segment, fd, pool.servesPixmaps ? 0 : 1);
    }
    return pool.segment;
  }

  private contextFor(depth: number): number {
    let context = this.contexts.get(depth);
    if (context) return context;
    const { xcb, facts } = this.link;
    const pixmap = xcb.generateId();
    xcb.create_pixmap(depth, pixmap, facts.root, 1, 1);
    context = xcb.generateId();
    xcb.create_gc(context, pixmap, graphicsExposures, off);
    xcb.free_pixmap(pixmap);
    this.contexts.set(depth, context);
    return context;
  }
}
