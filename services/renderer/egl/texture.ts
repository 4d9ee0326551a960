import type { Size } from '#shared/geometry/rect';
import type { YuvPart } from '#shared/pixel-formats';
import type { Gl } from '../native/egl';
import type { Rgba } from './colours';

export interface TexturePlane {
  readonly target: Gl;
  readonly name: number;
  /** How many of the buffer's pixels it spans. */
  readonly extent: Size;
  readonly weights: Float32Array;
  /** The pixels that a texel serves. */
  readonly across: number;
  readonly down: number;
}

/** The texels that a buffer takes at `across` by `down` pixels for each, and what those span. */
export function planeShapeOf(
  buffer: Size,
  { across, down }: Pick<YuvPart, 'across' | 'down'>,
): { readonly texels: Size } & Pick<TexturePlane, 'extent' | 'across' | 'down'> {
  const [width, height] = [Math.ceil(buffer.width / across), Math.ceil(buffer.height / down)];
  return {
    texels: { width, height },
    extent: { width: width * across, height: height * down },
    across,
    down,
  };
}

/** A surface's picture, as the shaders read it. */
export interface Texture {
  readonly planes: readonly TexturePlane[];
  readonly constant: Rgba;
  /** Whether the planes and the constant add up to Y′CbCr. */
  readonly isYuv?: boolean;
  readonly yInverted?: boolean;
  /** It has just been drawn from. */
  used?(): void;
  free?(): void;
}

export function solidTexture(constant: Rgba): Texture {
  return { planes: [], constant };
}
