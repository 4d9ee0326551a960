import { WlOutputSubpixel as Subpixel } from '#protocols/wayland';
import { uprightSize } from '#shared/geometry/buffer-mapping';
import { intersectRects, isEmpty, type Rect } from '#shared/geometry/rect';
import type { Monitor } from '#shared/messages/screen';
import { identityOf, unknownMonitor } from './edid';
import type { RandrMonitor } from './randr';

const usualRefresh = 60000;
/** Virtual servers report rates of nothing, or of nonsense. */
const plausibleRefresh = { least: 10000, most: 1000000 };
const reflectX = 16;
const reflectY = 32;

/** By RENDER's subpixel order. */
const subpixels = [
  Subpixel.unknown,
  Subpixel.horizontalRgb,
  Subpixel.horizontalBgr,
  Subpixel.verticalRgb,
  Subpixel.verticalBgr,
  Subpixel.none,
];

/** RandR's rotation bits as a `wl_output.transform`. Reflecting in y is reflecting in x and half a turn. */
export function transformOf(rotation: number): number {
  const turns = Math.max(0, 31 - Math.clz32(rotation & 15)) + (rotation & reflectY ? 2 : 0);
  const flipped = Boolean(rotation & reflectX) !== Boolean(rotation & reflectY);
  return (turns % 4) + (flipped ? 4 : 0);
}

/** The largest part of `area` that is in one of the work areas. */
function workAreaOf(area: Rect, workAreas: readonly Rect[]): Rect {
  const parts = workAreas.map((workArea) => intersectRects(workArea, area)).filter((part) => !isEmpty(part));
  return parts.sort((a, b) => b.width * b.height - a.width * a.height).at(0) ?? area;
}

export function describeMonitor(
  found: RandrMonitor,
  name: string,
  xineramaIndex: number,
  workAreas: readonly Rect[],
): Monitor {
  const { output, area } = found;
  const transform = transformOf(output?.rotation ?? 1);
  const refresh = output?.refresh ?? 0;
  const { widthMm, heightMm } = output?.name === name ? output : found;
  return {
    id: found.nameAtom || (output?.id ?? 1),
    name,
    ...(output ? identityOf(output.edid) : unknownMonitor),
    area,
    workArea: workAreaOf(area, workAreas),
    xineramaIndex,
    widthMm,
    heightMm,
    subpixel: subpixels.at(output?.subpixelOrder ?? 0) ?? Subpixel.unknown,
    transform,
    mode: {
      ...uprightSize(area, transform),
      refresh: refresh >= plausibleRefresh.least && refresh <= plausibleRefresh.most ? refresh : usualRefresh,
      preferred: output?.preferredMode ?? true,
    },
  };
}
