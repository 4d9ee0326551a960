export const scaleRange = { least: 0.25, most: 16 };

/** In fractional-scale's steps of 1/120, or null if the text is no number in range. */
export function parseScale(text: string): number | null {
  const scale = Number(text.replace(',', '.'));
  return scale >= scaleRange.least && scale <= scaleRange.most ? Math.round(scale * 120) / 120 : null;
}
