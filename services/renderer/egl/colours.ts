import type { ColorRepresentation } from '#shared/color-representation';

// Every kind of buffer is drawn by one formula: its planes' texels, each times a matrix, plus a constant.
// For a YUV buffer that gives Y′CbCr, which one more matrix turns into RGB.

/** Premultiplied red, green, blue and alpha, from 0 to 1; or Y′, Cb, Cr and 1. */
export type Rgba = readonly [number, number, number, number];

export const nothing: Rgba = [0, 0, 0, 0];
export const red: Rgba = [1, 0, 0, 0];
export const green: Rgba = [0, 1, 0, 0];
export const blue: Rgba = [0, 0, 1, 0];
export const alpha: Rgba = [0, 0, 0, 1];

/** The matrix that says what each of a texel's four components adds to the colour. */
export function weightsOf(components: readonly Rgba[]): Float32Array {
  return Float32Array.from(components.flat());
}

export const unchanged = weightsOf([red, green, blue, alpha]);

/** By the letters of a `YuvPart`'s texel. */
export const yuvWeights: Readonly<Record<string, Rgba>> = {
  y: red,
  u: green,
  v: blue,
  Y: [1 / 256, 0, 0, 0],
  U: [0, 1 / 256, 0, 0],
  V: [0, 0, 1 / 256, 0],
  '-': nothing,
};

/** H.273's KR and KB. */
const lumaShares = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] } as const;
const [limitedBlack, limitedLumaRange, limitedChromaRange, neutral] = [16, 219, 224, 128].map(
  (level) => level / 255,
);

/** The matrix from Y′, Cb, Cr and 1 to RGB. */
export function yuvToRgb({ coefficients, fullRange }: ColorRepresentation): Float32Array {
  const [redShare, blueShare] = lumaShares[coefficients];
  const greenShare = 1 - redShare - blueShare;
  const [black, lumaRange, chromaRange] = fullRange
    ? [0, 1, 1]
    : [limitedBlack, limitedLumaRange, limitedChromaRange];
  const [toRed, toBlue] = [redShare, blueShare].map((share) => (2 * (1 - share)) / chromaRange);
  const y: Rgba = [1 / lumaRange, 1 / lumaRange, 1 / lumaRange, 0];
  const u: Rgba = [0, (-toBlue * blueShare) / greenShare, toBlue, 0];
  const v: Rgba = [toRed, (-toRed * redShare) / greenShare, 0, 0];
  const offset = (channel: number): number => -(black * y[channel] + neutral * (u[channel] + v[channel]));
  return weightsOf([y, u, v, [offset(0), offset(1), offset(2), 1]]);
}

/** A driver that converts YUV takes it for BT.601 in limited range. These undo that, so that the right matrix can follow. */
export const fromDriversRgb = (() => {
  const [redShare, blueShare] = lumaShares.bt601;
  const column = (share: number, isRed: number, isBlue: number): Rgba => [
    share * limitedLumaRange,
    ((isBlue - share) * limitedChromaRange) / (2 * (1 - blueShare)),
    ((isRed - share) * limitedChromaRange) / (2 * (1 - redShare)),
    0,
  ];
  const columns = [column(redShare, 1, 0), column(1 - redShare - blueShare, 0, 0), column(blueShare, 0, 1)];
  return { weights: weightsOf([...columns, nothing]), constant: [limitedBlack, neutral, neutral, 1] as Rgba };
})();

/** How far, in pixels, chroma samples lie to the left of and above the middle of the two by two pixels that they serve. */
export function chromaShiftOf({ chromaLocation }: ColorRepresentation): { x: number; y: number } {
  return { x: chromaLocation % 2 === 0 ? 0.5 : 0, y: [0, 0.5, -0.5][chromaLocation >> 1] };
}
