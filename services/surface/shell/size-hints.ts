import { clamp, isEmpty, sameSize, type Rect, type Size } from '#shared/geometry/rect';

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

/** In surface units. A side of 0 has no limit. */
export interface SizeLimits {
  readonly least: Size;
  readonly most: Size;
}

export const noLimits: SizeLimits = { least: { width: 0, height: 0 }, most: { width: 0, height: 0 } };

/** Who chose where a new window goes. Window managers may overrule a program. */
export type PositionSource = 'windowManager' | 'user' | 'program';

const positionFlags: Record<PositionSource, number> = { windowManager: 0, user: 1 << 0, program: 1 << 2 };
const hasMinSize = 1 << 4;
const hasMaxSize = 1 << 5;
const hasGravity = 1 << 9;
/** Positions that we ask for are then those of our window, not of the frame around it. */
const staticGravity = 10;
const largest = 32767;

/** ICCCM's `WM_NORMAL_HINTS`. */
export function normalHintsOf(
  { least, most }: SizeLimits,
  margins: Margins,
  scale: number,
  position: PositionSource,
): number[] {
  const inPixels = (size: Size, unlimited: number): number[] => {
    const pixels = withMargins(
      { width: Math.round(size.width * scale), height: Math.round(size.height * scale) },
      margins,
    );
    return (['width', 'height'] as const).map((side) =>
      size[side] > 0 ? clamp(pixels[side], 1, largest) : unlimited,
    );
  };
  const flags =
    hasGravity |
    positionFlags[position] |
    (least.width || least.height ? hasMinSize : 0) |
    (most.width || most.height ? hasMaxSize : 0);
  return [
    flags,
    0,
    0,
    0,
    0,
    ...inPixels(least, 1),
    ...inPixels(most, largest),
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    staticGravity,
  ];
}

export function isResizable({ least, most }: SizeLimits): boolean {
  return isEmpty(most) || !sameSize(least, most);
}

export function withinLimits({ width, height }: Size, { least, most }: SizeLimits): Size {
  return {
    width: clamp(width, least.width || 1, most.width || largest),
    height: clamp(height, least.height || 1, most.height || largest),
  };
}
