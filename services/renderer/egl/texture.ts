import type { Size } from '#shared/geometry/rect';
import type { Gl } from '../native/egl';
import type { Rgba } from './colours';

export interface TexturePlane {
  readonly target: Gl;
  readonly name: number;
  /** How many of the buffer's pixels it spans. */
  readonly extent: Size;
  readonly weights: Float32Array;
  /** Whether a texel serves several pixels. */
  readonly subsampled: boolean;
}

/** A surface's picture, as the shaders read it. */
export interface Texture {
  readonly planes: readonly TexturePlane[];
  readonly constant: Rgba;
  readonly yInverted?: boolean;
  /** It has just been drawn from. */
  used?(): void;
  free?(): void;
}

export function solidTexture(constant: Rgba): Texture {
  return { planes: [], constant };
}
