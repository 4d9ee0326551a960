import { identity, isShift, withOrigin, type Matrix } from '#shared/geometry/buffer-mapping';
import { origin, rect, type Point, type Size } from '#shared/geometry/rect';
import { boundsOf, type Region } from '#shared/geometry/region';
import type { Xcb } from '../native/xcb';
import type { XLink } from '../x/link';
import { composite, putImage, rectanglesOf } from '../x/requests';
import type { PictureFormat } from './formats';

export enum Op {
  source = 1,
  over = 3,
}

/** Premultiplied red, green, blue and alpha, each up to 0xffff. */
export type Colour = readonly [number, number, number, number];

export const transparent: Colour = [0, 0, 0, 0];
export const black: Colour = [0, 0, 0, 0xffff];

/** How to read a source: `matrix` leads to it from coordinates that start at `anchor`. */
export interface Sampling {
  readonly anchor: Point;
  readonly matrix: Matrix;
  readonly smooth: boolean;
  /** A picture of one colour, whose alpha multiplies each pixel. */
  readonly mask?: Picture | null;
}

const repeatAttribute = 1 << 0;
const alphaMapAttribute = 1 << 1;
const clipMaskAttribute = 1 << 6;
/** Interpolation at an edge then sees the edge's colour, and not transparency. */
const repeatPad = Uint32Array.of(2);
/** Within every server's longest request. */
const mostImageBytes = 1 << 17;
const nothing = Uint32Array.of(0);
const filterNames = [Buffer.from('nearest'), Buffer.from('bilinear')];

/** A RENDER picture. It remembers its settings, to send only those that change. */
export class Picture {
  readonly id: number;
  protected readonly xcb: Xcb;
  private transformed = false;
  private smooth = false;
  private clipped = false;

  protected constructor({ xcb }: XLink) {
    this.xcb = xcb;
    this.id = xcb.generateId();
  }

  static ofWindow(link: XLink, window: number, format: PictureFormat): Picture {
    const picture = new Picture(link);
    link.xcb.render_create_picture(picture.id, window, format.id, 0, nothing);
    return picture;
  }

  static ofColour(link: XLink, colour: Colour): Picture {
    const picture = new Picture(link);
    link.xcb.render_create_solid_fill(picture.id, Uint16Array.from(colour));
    return picture;
  }

  /** In the coordinates of `region`, this picture's corner is at `corner`. */
  draw(
    op: Op,
    source: Picture,
    { anchor, matrix, smooth, mask }: Sampling,
    region: Region,
    corner: Point,
  ): void {
    const bounds = boundsOf(region);
    const { x, y, width, height } = bounds;
    const shifts = isShift(matrix);
    // X rounds the matrix. Keeping its origin makes a pixel the same in every repaint, as far as 16 bits reach.
    const start = Math.max(x + width - anchor.x, y + height - anchor.y) < 0x7fff ? anchor : bounds;
    const fromStart = withOrigin(matrix, start.x - anchor.x, start.y - anchor.y);
    source.sampleWith(shifts ? identity : fromStart, smooth && !shifts);
    this.clipTo(region.length > 4 ? region : null, corner);
    const sourceX = x - start.x + (shifts ? fromStart.x0 : 0);
    const sourceY = y - start.y + (shifts ? fromStart.y0 : 0);
    composite(this.xcb, {
      op,
      source: source.id,
      mask: mask?.id,
      from: { x: sourceX, y: sourceY },
      target: this.id,
      area: rect(x - corner.x, y - corner.y, width, height),
    });
  }

  /** Copies from a picture whose corner is at `anchor`. */
  copy(source: Picture, anchor: Point, region: Region, corner: Point): void {
    this.draw(Op.source, source, { anchor, matrix: identity, smooth: false }, region, corner);
  }

  fill(colour: Colour, region: Region, corner: Point): void {
    if (region.length === 0) return;
    this.clipTo(null, corner);
    this.xcb.render_fill_rectangles(
      Op.source,
      this.id,
      Uint16Array.from(colour),
      region.length / 4,
      rectanglesOf(region, corner.x, corner.y),
    );
  }

  free(): void {
    this.xcb.render_free_picture(this.id);
  }

  private sampleWith(matrix: Matrix, smooth: boolean): void {
    // A clip applies to a source too.
    this.clipTo(null, origin);
    if (matrix !== identity || this.transformed) {
      const { xx, xy, x0, yx, yy, y0 } = matrix;
      this.xcb.render_set_picture_transform(
        this.id,
        Int32Array.from([xx, xy, x0, yx, yy, y0, 0, 0, 1], (value) => Math.round(value * 0x10000)),
      );
    }
    const filter = filterNames[Number(smooth)];
    if (smooth !== this.smooth)
      this.xcb.render_set_picture_filter(this.id, filter.length, filter, 0, nothing);
    this.transformed = matrix !== identity;
    this.smooth = smooth;
  }

  private clipTo(region: Region | null, corner: Point): void {
    if (region)
      this.xcb.render_set_picture_clip_rectangles(
        this.id,
        0,
        0,
        region.length / 4,
        rectanglesOf(region, corner.x, corner.y),
      );
    else if (this.clipped) this.xcb.render_change_picture(this.id, clipMaskAttribute, nothing);
    this.clipped = region !== null;
  }
}

/** A picture with a pixmap of its own: a new one, or one that it takes over. */
export class PixmapPicture extends Picture {
  readonly pixmap: number;

  constructor(
    link: XLink,
    readonly format: PictureFormat,
    readonly size: Size,
    pixmap = 0,
  ) {
    const id = pixmap || link.xcb.generateId();
    if (!pixmap) link.xcb.create_pixmap(format.depth, id, link.facts.root, size.width, size.height);
    super(link);
    this.pixmap = id;
    this.xcb.render_create_picture(this.id, this.pixmap, format.id, repeatAttribute, repeatPad);
    if (!format.alphaMap) return;
    const alpha = this.xcb.generateId();
    this.xcb.render_create_picture(alpha, this.pixmap, format.alphaMap, 0, nothing);
    this.xcb.render_change_picture(this.id, alphaMapAttribute, Uint32Array.of(alpha));
    this.xcb.render_free_picture(alpha);
  }

  /** Fills it through the socket, with 32 bits for each pixel. */
  load(pixels: Buffer): void {
    const { xcb, pixmap } = this;
    const { width, height } = this.size;
    const context = xcb.generateId();
    const step = Math.floor(mostImageBytes / (width * 4));
    xcb.create_gc(context, pixmap, 0, nothing);
    for (let top = 0; top < height; top += step) {
      const rows = Math.min(step, height - top);
      const strip = pixels.subarray(top * width * 4, (top + rows) * width * 4);
      putImage(xcb, {
        drawable: pixmap,
        gc: context,
        depth: this.format.depth,
        area: rect(0, top, width, rows),
        pixels: strip,
      });
    }
    xcb.free_gc(context);
  }

  /** Frees the picture, and returns an X cursor that looks like it. */
  becomeCursor(hotspot: Point): number {
    const cursor = this.xcb.generateId();
    this.xcb.render_create_cursor(cursor, this.id, hotspot.x, hotspot.y);
    this.free();
    return cursor;
  }

  override free(): void {
    super.free();
    this.xcb.free_pixmap(this.pixmap);
  }
}
