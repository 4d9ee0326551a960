import type { Size } from '#shared/geometry/rect';

/** `DRM_FORMAT_MOD_INVALID`: the driver knows the layout from the buffer itself. */
export const implicitModifier = (1n << 56n) - 1n;
export const linearModifier = 0n;

export interface DmabufPlane {
  readonly fd: number;
  readonly offset: number;
  readonly stride: number;
}

/** A client's picture in the GPU's memory. */
export interface Dmabuf extends Size {
  /** A code from `drm_fourcc.h`. */
  readonly format: number;
  readonly modifier: bigint;
  readonly planes: readonly DmabufPlane[];
  readonly yInverted: boolean;
  readonly interlaced?: boolean;
}

/** Each format with its modifiers. */
export type DmabufFormats = readonly { readonly format: number; readonly modifiers: readonly bigint[] }[];

/** An importer that lists no modifiers takes the layout from the buffer, and a linear one needs no word on that. */
export function impliedLinear(formats: DmabufFormats): DmabufFormats {
  return formats
    .filter(({ modifiers }) => modifiers.every((modifier) => modifier === implicitModifier))
    .map(({ format }) => ({ format, modifiers: [linearModifier] }));
}

/** What a renderer can import. */
export interface DmabufSupport {
  /** A `dev_t`. */
  readonly device: number;
  /** The device's render node, or its primary node if it has none. */
  readonly node: string | null;
  /** False while no driver has been asked what it can convert. */
  readonly isComplete: boolean;
  /** What a fullscreen window can flip to. */
  readonly scanout: DmabufFormats;
  readonly preferred: DmabufFormats;
  /** What costs more to draw or to show. It may repeat formats and pairs. */
  readonly others: DmabufFormats;
}
