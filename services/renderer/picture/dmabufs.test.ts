import { implicitModifier } from '#shared/messages/dmabuf';
import { fourcc } from '#shared/pixel-formats';
import { Dmabufs } from './dmabufs';

test("the scan-out tranche has the screen's modifiers until X names those that can flip", () => {
  const [tiled, compressed] = [1n, 2n];
  const dri3 = { modifiersFor: () => [tiled, compressed], scanoutModifiersFor: () => [tiled] };
  const screen = { depth: 24 };
  const formats = { screen, byShmFormat: { get: () => screen }, pixmapKindOf() {}, canCopy: () => true };
  const dmabufs = new Dmabufs(null, dri3, formats, null, () => {});
  expect(dmabufs.support.scanout[0].modifiers).toEqual([tiled, compressed, implicitModifier]);
  dmabufs.learnScanoutModifiers(1);
  expect(dmabufs.support.scanout[0].modifiers).toEqual([tiled, implicitModifier]);
});

describe('beside a stock server and a driver with tiled modifiers', () => {
  const tiled = 0x0100000000000001n;
  const screen = { depth: 24 };
  const dri3 = { modifiersFor: () => [], import: jest.fn(() => 0) };
  const formats = { screen, byShmFormat: { get: () => screen }, pixmapKindOf() {}, canCopy: () => true };
  const converter = {
    formats: ['XR24', 'NV12'].map((name) => ({ format: fourcc(name), modifiers: [tiled, implicitModifier] })),
    import: () => undefined,
  };
  const dmabufs = new Dmabufs(null, dri3, formats, converter, () => {});

  test("no tranche has one for a format that X reads, since Mesa would label X's buffers with it", () => {
    const { preferred, others } = dmabufs.support;
    const withTiling = [...preferred, ...others].filter(({ modifiers }) => modifiers.includes(tiled));
    expect(withTiling.map(({ format }) => format)).toEqual([fourcc('NV12')]);
  });

  test('one that the driver refuses fails, since X would ignore it', () => {
    expect(dmabufs.add(1, { format: fourcc('XR24'), modifier: tiled + 1n, planes: [] })).toBe(false);
    expect(dri3.import).not.toHaveBeenCalled();
  });
});
