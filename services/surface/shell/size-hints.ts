import { clamp, type Size } from '#shared/geometry/rect';
import { withMargins, type Margins } from './margins';

/** In surface units. A side of 0 has no limit. */
export interface SizeLimits {
  readonly least: Size;
  readonly most: Size;
}

export const noLimits: SizeLimits = { least: { width: 0, height: 0 }, most: { width: 0, height: 0 } };

const hasUserPosition = 1 << 0;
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
  choosesPosition: boolean,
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
    (choosesPosition ? hasUserPosition : 0) |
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

export function withinLimits({ width, height }: Size, { least, most }: SizeLimits): Size {
  return {
    width: clamp(width, least.width || 1, most.width || largest),
    height: clamp(height, least.height || 1, most.height || largest),
  };
}
