import { offerOf } from './dmabuf-offer';

test("a pair is in one tranche, where it stands with the rest of its format's", () => {
  const formats = (...lists) =>
    lists.map(([format, ...modifiers]) => ({ format, modifiers: modifiers.map(BigInt) }));
  const { pairs, scanout, tranches } = offerOf({
    device: 1,
    node: null,
    scanout: formats([1, 9]),
    preferred: formats([1, 9], [2, 9]),
    others: formats([1, 0], [3, 0], [1, 5, 0, 9], [3, 5]),
  });
  const named = (tranche) =>
    tranche.map((place) => `${pairs[place].format}:${pairs[place].modifier}`).join(' ');
  expect([scanout, ...tranches].map(named)).toEqual(['1:9', '1:9 2:9', '1:0 1:5 3:0 3:5']);
});
