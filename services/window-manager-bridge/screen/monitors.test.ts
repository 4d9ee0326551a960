import { rect } from '#shared/geometry/rect';
import { describeMonitor, transformOf } from './monitors';

test.each([
  ['normal', 1, 0],
  ['left', 2, 1],
  ['inverted', 4, 2],
  ['right', 8, 3],
  ['reflected in x', 1 | 16, 4],
  ['left and reflected in x', 2 | 16, 5],
  ['reflected in y', 1 | 32, 6],
  ['reflected in both', 1 | 16 | 32, 2],
])("RandR's %s is a wl_output transform", (_, rotation, transform) => {
  expect(transformOf(rotation)).toBe(transform);
});

test('a rotated monitor has its unrotated mode, the names in its EDID, and its own part of the work area', () => {
  const edid = Buffer.alloc(128);
  edid.set([0, 255, 255, 255, 255, 255, 255, 0, 0x10, 0xac]);
  edid.write('\0\0\0\xfc\0U2412M\n      ', 72, 'latin1');
  const area = rect(1920, 0, 1200, 1920);
  const output = {
    id: 7,
    name: 'DP-1',
    area,
    widthMm: 518,
    heightMm: 324,
    subpixelOrder: 1,
    rotation: 2,
    refresh: 59950,
    preferredMode: true,
    edid,
  };
  expect(
    describeMonitor({ nameAtom: 300, area, widthMm: 324, heightMm: 518, output }, 'DP-1', 1, [
      rect(0, 30, 3120, 1890),
    ]),
  ).toEqual({
    id: 300,
    name: 'DP-1',
    make: 'DEL',
    model: 'U2412M',
    area,
    workArea: rect(1920, 30, 1200, 1890),
    xineramaIndex: 1,
    widthMm: 518,
    heightMm: 324,
    subpixel: 2,
    transform: 1,
    mode: { width: 1920, height: 1200, refresh: 59950, preferred: true },
  });
});
