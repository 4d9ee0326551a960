import { WlShmFormat } from '#protocols/wayland';
import { blend, formatOfVisual } from './image';

test.each([
  [24, 0xff0000, 'xrgb8888'],
  [24, 0xff, 'xbgr8888'],
  [32, 0xff0000, 'argb8888'],
  [30, 0x3ff00000, 'xrgb2101010'],
  [30, 0x3ff, 'xbgr2101010'],
  [16, 0xf800, 'rgb565'],
])('a visual of depth %i with red at %i is captured as %s, cursor included', (depth, redMask, name) => {
  const format = formatOfVisual({ depth, redMask });
  expect(format).toBe(WlShmFormat[name]);
  const image = { width: 1, height: 1, format, pixels: Buffer.alloc(4) };
  const red = { ...image, format: WlShmFormat.argb8888, pixels: Buffer.from([0, 0, 255, 255]) };
  blend(image, red, { x: 0, y: 0 });
  expect(image.pixels.readUInt32LE()).toBe(redMask + (depth === 32 ? 0xff000000 : 0));
});
