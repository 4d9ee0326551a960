import { intersectRects, origin, rectOfSize, type Rect } from '#shared/geometry/rect';
import { boundsOf, emptyRegion, rectsOf, regionOf, unite, type Region } from '#shared/geometry/region';
import type { ShmStorage } from '#shared/messages/rendering';
import type { Xcb } from '../native/xcb';
import { readStrips } from '../shm-reader';
import { putImage } from '../x/requests';
import { copyPixels, createImage, crop, type Image } from './image';
import { editsBetween, type Edit } from './image-diff';
import type { PixmapPicture } from './picture';
import type { Upload } from './uploader';

const foregroundAttribute = 1 << 2;
/** About what each kind of edit takes besides its pixels. */
const requestBytes = 32;

/**
 * A pixmap whose pixels go through the socket. Its shadow says what it holds, so that only the difference is sent.
 * Core requests draw that, since unlike RENDER's they take raw pixel values and may copy over their own source.
 */
export class ShadowedPixmap implements Upload {
  private readonly shadow: Image;
  private pending: { readonly region: Region; readonly edits: Iterator<Edit, void> } | null = null;

  /** Starts with what it can use of `previous`, so that a resize sends little. */
  constructor(
    private readonly xcb: Xcb,
    private readonly gc: number,
    private readonly picture: PixmapPicture,
    private readonly bytesPerPixel: number,
    previous: ShadowedPixmap | null,
  ) {
    const whole = rectOfSize(picture.size);
    this.shadow = createImage(whole);
    this.fill(whole, 0);
    if (previous?.picture.format !== picture.format) return;
    const common = intersectRects(whole, rectOfSize(previous.shadow));
    copyPixels(previous.shadow, common, this.shadow, origin);
    xcb.copy_area(previous.picture.pixmap, picture.pixmap, gc, 0, 0, 0, 0, common.width, common.height);
  }

  get pixelCount(): number {
    return this.shadow.pixels.length;
  }

  get isComplete(): boolean {
    return this.pending === null;
  }

  /** Reads all that it needs of the buffer, which also replaces whatever is still unsent. */
  update(fd: number, { offset, stride }: ShmStorage, damage: Region): void {
    const { shadow, bytesPerPixel } = this;
    const region = unite(this.pending?.region ?? emptyRegion, damage);
    if (region.length === 0) return;
    const bounds = boundsOf(region);
    const boxes = rectsOf(region);
    const next = boxes.length === 1 ? createImage(bounds) : crop(shadow, bounds);
    for (const box of boxes)
      readStrips(fd, { offset, stride, texelBytes: bytesPerPixel }, box, 4, (strip, bytes) => {
        const to = { x: strip.x - bounds.x, y: strip.y - bounds.y };
        copyPixels(unpack(bytes, strip, bytesPerPixel), rectOfSize(strip), next, to);
      });
    // A scroll that is half mended may have spoilt pixels between the boxes.
    this.pending = { region: regionOf(bounds), edits: editsBetween(shadow, bounds, next) };
  }

  send(enoughBytes: number): number {
    let bytes = 0;
    while (this.pending && bytes < enoughBytes) {
      const { done, value } = this.pending.edits.next();
      if (done) this.pending = null;
      else bytes += requestBytes + this.draw(value);
    }
    return bytes;
  }

  cancel(): void {
    this.pending = null;
  }

  /** Returns how many bytes of pixels that took. */
  private draw(edit: Edit): number {
    const { xcb, gc } = this;
    const { pixmap, format } = this.picture;
    const { area } = edit;
    if (edit.kind === 'put') {
      const pixels = pack(edit.image, this.bytesPerPixel);
      putImage(xcb, { drawable: pixmap, gc, depth: format.depth, area, pixels });
      return pixels.length;
    }
    if (edit.kind === 'fill') this.fill(area, edit.pixel);
    else xcb.copy_area(pixmap, pixmap, gc, edit.from.x, edit.from.y, area.x, area.y, area.width, area.height);
    return 0;
  }

  private fill({ x, y, width, height }: Rect, pixel: number): void {
    const { xcb, gc } = this;
    xcb.change_gc(gc, foregroundAttribute, Uint32Array.of(pixel));
    xcb.poly_fill_rectangle(this.picture.pixmap, gc, 1, Int16Array.of(x, y, width, height));
  }
}

/** X pads each row to 32 bits. */
function strideOf(width: number, bytesPerPixel: number): number {
  return (width * bytesPerPixel + 3) & ~3;
}

function unpack(bytes: Buffer, { width, height }: Rect, bytesPerPixel: number): Image {
  if (bytesPerPixel === 4)
    return { width, height, pixels: new Uint32Array(bytes.buffer, bytes.byteOffset, width * height) };
  const image = createImage({ width, height });
  const stride = strideOf(width, bytesPerPixel);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      image.pixels[y * width + x] = bytes.readUIntLE(y * stride + x * bytesPerPixel, bytesPerPixel);
  return image;
}

function pack({ width, height, pixels }: Image, bytesPerPixel: number): Buffer {
  if (bytesPerPixel === 4) return Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  const stride = strideOf(width, bytesPerPixel);
  const bytes = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      bytes.writeUIntLE(pixels[y * width + x], y * stride + x * bytesPerPixel, bytesPerPixel);
  return bytes;
}
