import { untagged } from '#shared/color-representation';
import { fromDriversRgb, yuvToRgb } from './colours';

const times = (matrix, vector) =>
  [0, 1, 2].map((row) => vector.reduce((sum, value, column) => sum + value * matrix[column * 4 + row], 0));

test("a driver's conversion is undone exactly", () => {
  const yuv = [0.3, 0.4, 0.7];
  const rgb = times(yuvToRgb({ ...untagged, coefficients: 'bt601' }), [...yuv, 1]);
  const restored = times(fromDriversRgb.weights, [...rgb, 1]);
  yuv.forEach((value, channel) =>
    expect(restored[channel] + fromDriversRgb.constant[channel]).toBeCloseTo(value, 5),
  );
});
