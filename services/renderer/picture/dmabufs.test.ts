import { implicitModifier } from '#shared/messages/dmabuf';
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
