import type { Point, Rect, Size } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import type { Xcb } from '../native/xcb';
import type { XLink } from './link';

// The core, RENDER and MIT-SHM requests that take many numbers, with their fields named.

export enum WindowClass {
  inputOutput = 1,
  inputOnly = 2,
}

export enum PropertyType {
  cardinal = 6,
  sizeHints = 41,
}

const copyFromParent = 0;
const overrideRedirectAttribute = 1 << 9;
const replaceMode = 0;
export const zPixmap = 2;

/** A region as X's rectangles, from the origin `(x, y)`. It must be within 16 bits of that. */
export function rectanglesOf(region: Region, x = 0, y = 0): Int16Array {
  const rectangles = new Int16Array(region.length);
  for (let at = 0; at < region.length; at += 4) {
    rectangles[at] = region[at] - x;
    rectangles[at + 1] = region[at + 1] - y;
    rectangles[at + 2] = region[at + 2] - region[at];
    rectangles[at + 3] = region[at + 3] - region[at + 1];
  }
  return rectangles;
}

/** An override-redirect window with its parent's visual. */
export function createWindow(
  xcb: Xcb,
  { parent, area, kind }: { parent: number; area: Rect; kind: WindowClass },
): number {
  const window = xcb.generateId();
  const { x, y, width, height } = area;
  // prettier-ignore
  xcb.create_window(
    copyFromParent, window, parent, x, y, width, height, 0, kind, copyFromParent, overrideRedirectAttribute, Uint32Array.of(1),
  );
  return window;
}

export function setProperty(
  xcb: Xcb,
  window: number,
  name: number,
  words: readonly number[],
  type = PropertyType.cardinal,
): void {
  xcb.change_property(replaceMode, window, name, type, 32, words.length, Uint32Array.from(words));
}

/** Blocks. Null if the drawable has gone. */
export function askSize(xcb: Xcb, drawable: number): Size | null {
  const reply = xcb.awaitReply(xcb.get_geometry(drawable));
  return reply && { width: reply.readUInt16LE(16), height: reply.readUInt16LE(18) };
}

/** Blocks. 0 for the root, and if the window has gone. */
export function askParent(xcb: Xcb, window: number): number {
  return xcb.awaitReply(xcb.query_tree(window))?.readUInt32LE(12) ?? 0;
}

interface ImageTarget {
  readonly drawable: number;
  readonly gc: number;
  readonly depth: number;
  /** In the drawable. */
  readonly area: Rect;
}

export function putImage(
  xcb: Xcb,
  { drawable, gc, depth, area, pixels }: ImageTarget & { pixels: Buffer },
): void {
  const { x, y, width, height } = area;
  xcb.put_image(zPixmap, drawable, gc, width, height, x, y, 0, depth, pixels.length, pixels);
}

interface SharedImage {
  readonly segment: number;
  readonly offset: number;
  /** Of the whole image, with the padding of its rows. */
  readonly size: Size;
  /** In the image. */
  readonly from: Point;
}

export function putSharedImage(xcb: Xcb, request: ImageTarget & SharedImage): void {
  const { drawable, gc, depth, area, segment, offset, size, from } = request;
  // prettier-ignore
  xcb.shm_put_image(
    drawable, gc, size.width, size.height, from.x, from.y, area.width, area.height, area.x, area.y, depth, zPixmap, 0, segment, offset,
  );
}

/** RENDER's Composite, without a mask. `from` is in the source, and `area` in the target. */
export function composite(
  xcb: Xcb,
  {
    op,
    source,
    mask = 0,
    from,
    target,
    area,
  }: { op: number; source: number; mask?: number; from: Point; target: number; area: Rect },
): void {
  xcb.render_composite(
    op,
    source,
    mask,
    target,
    from.x,
    from.y,
    0,
    0,
    area.x,
    area.y,
    area.width,
    area.height,
  );
}

export enum ShapeKind {
  bounding = 0,
  input = 2,
}

export const shapeSet = 0;
const bandedOrder = 3;

/** Null takes the shape away. */
export function setShape({ xcb }: XLink, window: number, kind: ShapeKind, region: Region | null): void {
  if (region)
    xcb.shape_rectangles(shapeSet, kind, bandedOrder, window, 0, 0, region.length / 4, rectanglesOf(region));
  else xcb.shape_mask(shapeSet, kind, window, 0, 0, 0);
}
