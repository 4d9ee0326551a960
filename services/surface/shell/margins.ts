import type { Rect, Size } from '#shared/geometry/rect';

/** The room for shadows around a window's geometry, in X pixels, in the order of `_GTK_FRAME_EXTENTS`. */
export type Margins = readonly [left: number, right: number, top: number, bottom: number];

export const noMargins: Margins = [0, 0, 0, 0];

export function marginsBetween(inner: Rect, outer: Rect): Margins {
  const left = inner.x - outer.x;
  const top = inner.y - outer.y;
  return [
    left,
    Math.max(0, outer.width - inner.width - left),
    top,
    Math.max(0, outer.height - inner.height - top),
  ];
}

/** `times` -1 takes them away. */
export function withMargins({ width, height }: Size, [left, right, top, bottom]: Margins, times = 1): Size {
  return { width: width + times * (left + right), height: height + times * (top + bottom) };
}

/** The property's value. Some window managers treat any window that has it as drawing its own frame. */
export function frameExtentsOf(margins: Margins): { _GTK_FRAME_EXTENTS?: Margins } {
  return margins.some(Boolean) ? { _GTK_FRAME_EXTENTS: margins } : {};
}
