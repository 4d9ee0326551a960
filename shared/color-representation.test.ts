import { representationOf, untagged } from './color-representation';

test.each([
  [720, 576, null, 'bt601'],
  [1280, 536, null, 'bt709'],
  [720, 1280, null, 'bt709'],
  [1920, 1080, 'bt601', 'bt601'],
])('video of %i by %i that is tagged %s is %s', (width, height, coefficients, expected) => {
  expect(representationOf({ ...untagged, coefficients }, { width, height }).coefficients).toBe(expected);
});
