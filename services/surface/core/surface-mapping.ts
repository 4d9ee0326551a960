import { coverMapped, toBufferMatrix, uprightSize, type BufferView } from '#shared/geometry/buffer-mapping';
import { intersectRects, isEmpty, rect, rectOfSize, type Rect, type Size } from '#shared/geometry/rect';
import { regionOfRects, type Region } from '#shared/geometry/region';
import { limits } from '../limits';

/** What the client says about how its buffers become a surface. */
export interface MappingRules {
  readonly scale: number;
  readonly transform: number;
  /** In surface units before scaling: a viewport's source. */
  readonly crop: Rect | null;
  /** A viewport's destination. */
  readonly stretch: Size | null;
}

export const defaultRules: MappingRules = { scale: 1, transform: 0, crop: null, stretch: null };

/** How one buffer becomes the surface. */
export interface SurfaceMapping extends BufferView {
  readonly size: Size;
  readonly stretched: boolean;
}

export function mappingOf(
  { width, height }: Size,
  { scale, transform, crop, stretch }: MappingRules,
): SurfaceMapping {
  const bufferSize = { width, height };
  const upright = uprightSize(bufferSize, transform);
  // Only a cursor's buffer may be no multiple of its scale. It loses the odd pixels.
  const whole = (length: number): number => Math.max(1, Math.floor(length / scale));
  const shown = crop ?? rect(0, 0, whole(upright.width), whole(upright.height));
  const source = crop
    ? rect(crop.x * scale, crop.y * scale, crop.width * scale, crop.height * scale)
    : stretch
      ? rectOfSize(upright)
      : intersectRects(rect(0, 0, shown.width * scale, shown.height * scale), rectOfSize(upright));
  const size = stretch ?? { width: shown.width, height: shown.height };
  return { bufferSize, transform, source, size, stretched: stretch !== null };
}

/** Both kinds of damage, in buffer pixels. */
export function bufferDamageOf(
  mapping: SurfaceMapping,
  inSurface: readonly Rect[],
  inBuffer: readonly Rect[],
): Region {
  const whole = rectOfSize(mapping.bufferSize);
  const rects = inBuffer.map((area) => intersectRects(area, whole));
  if (inSurface.length > 0) {
    const matrix = toBufferMatrix(mapping, mapping.size);
    for (const area of inSurface) {
      const visible = intersectRects(area, rectOfSize(mapping.size));
      if (!isEmpty(visible)) rects.push(intersectRects(coverMapped(matrix, visible), whole));
    }
  }
  return regionOfRects(rects, limits.damageBoxes);
}
