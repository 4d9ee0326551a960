// Every kind of buffer is drawn by one formula: its planes' texels, each times a matrix, plus a constant.

/** Premultiplied red, green, blue and alpha, from 0 to 1. */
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

// BT.601 in limited range, which is what a buffer means that says nothing else.
const [redShare, blueShare] = [0.299, 0.114];
const greenShare = 1 - redShare - blueShare;
const [lumaGain, chromaGain] = [255 / 219, 255 / 112];
const [toRed, toBlue] = [chromaGain * (1 - redShare), chromaGain * (1 - blueShare)];

export const yuvWeights: Readonly<Record<string, Rgba>> = {
  y: [lumaGain, lumaGain, lumaGain, 0],
  u: [0, (-toBlue * blueShare) / greenShare, toBlue, 0],
  v: [toRed, (-toRed * redShare) / greenShare, 0, 0],
  '-': nothing,
};

const blackLevel = (channel: number): number =>
  -(16 * yuvWeights.y[channel] + 128 * (yuvWeights.u[channel] + yuvWeights.v[channel])) / 255;

export const yuvConstant: Rgba = [blackLevel(0), blackLevel(1), blackLevel(2), 1];
