import { Wheel } from './wheel';

function turned(...amounts: number[]) {
  const wheel = new Wheel();
  return amounts.map((notches) => wheel.turn(notches));
}

test('turning back forgets the part of a notch that was gathered', () => {
  expect(turned(0.75, -0.5, 0, -0.5).map(({ wholeNotches }) => wholeNotches || 0)).toEqual([0, 0, 0, -1]);
});

test('turns too small to report are not lost', () => {
  const turns = turned(...Array(512).fill(1 / 512));
  expect(turns.reduce((sum, { value120 }) => sum + value120, 0)).toBe(120);
  expect(turns.reduce((sum, { wholeNotches }) => sum + wholeNotches, 0)).toBe(1);
});
