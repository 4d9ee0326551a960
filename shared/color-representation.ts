import type { Size } from './geometry/rect';

/** The standards whose matrices turn Y′CbCr into RGB. */
export const yuvCoefficients = ['bt601', 'bt709', 'bt2020'] as const;

/** How to read a Y′CbCr buffer. An RGB buffer ignores it. */
export interface ColorRepresentation {
  readonly coefficients: (typeof yuvCoefficients)[number];
  readonly fullRange: boolean;
  /** H.273's Chroma420SampleLocType. */
  readonly chromaLocation: number;
}

/** As far as a client has said it. */
export type ColorTags = Omit<ColorRepresentation, 'coefficients'> & {
  readonly coefficients: ColorRepresentation['coefficients'] | null;
};

/** Its chroma samples lie in the middle of their pixels. */
export const untagged: ColorTags = { coefficients: null, fullRange: false, chromaLocation: 1 };

/** Players take untagged video for BT.709 if it is larger than television's was, and many don't tag what they send. */
export function representationOf(tags: ColorTags, { width, height }: Size): ColorRepresentation {
  return { ...tags, coefficients: tags.coefficients ?? (width >= 1280 || height > 576 ? 'bt709' : 'bt601') };
}

export function sameRepresentation(a: ColorTags, b: ColorTags): boolean {
  return (
    a.coefficients === b.coefficients && a.fullRange === b.fullRange && a.chromaLocation === b.chromaLocation
  );
}
