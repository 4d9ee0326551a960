/** The standards whose matrices turn Y′CbCr into RGB. */
export const yuvCoefficients = ['bt601', 'bt709', 'bt2020'] as const;

/** How to read a Y′CbCr buffer. An RGB buffer ignores it. */
export interface ColorRepresentation {
  readonly coefficients: (typeof yuvCoefficients)[number];
  readonly fullRange: boolean;
  /** H.273's Chroma420SampleLocType. */
  readonly chromaLocation: number;
}

/** What a buffer means that says nothing else. Its chroma samples lie in the middle of their pixels. */
export const defaultRepresentation: ColorRepresentation = {
  coefficients: 'bt601',
  fullRange: false,
  chromaLocation: 1,
};

export function sameRepresentation(a: ColorRepresentation, b: ColorRepresentation): boolean {
  return (
    a.coefficients === b.coefficients && a.fullRange === b.fullRange && a.chromaLocation === b.chromaLocation
  );
}
