import fc from 'fast-check';
import { parseXSettings } from './xsettings';
import { scaleOf } from './scale';

function encode(settings, bigEndian = false) {
  const number = (value, bytes) => {
    const buffer = Buffer.alloc(bytes);
    buffer.writeIntBE(value, 0, bytes);
    return bigEndian ? buffer : buffer.reverse();
  };
  const padded = (text) => Buffer.concat([Buffer.from(text)], Math.ceil(text.length / 4) * 4);
  const entries = Object.entries(settings).flatMap(([name, value]) => {
    const type = typeof value === 'number' ? 0 : typeof value === 'string' ? 1 : 2;
    const body = [
      () => [number(value, 4)],
      () => [number(value.length, 4), padded(value)],
      () => [Buffer.alloc(8, 9)],
    ][type]();
    return [Buffer.of(type, 0), number(name.length, 2), padded(name), number(1, 4), ...body];
  });
  return Buffer.concat([
    Buffer.of(Number(bigEndian), 0, 0, 0),
    number(1, 4),
    number(Object.keys(settings).length, 4),
    ...entries,
  ]);
}

const sample = { 'Net/ThemeName': 'Adwaita', 'Gtk/Colour': {}, 'Xft/DPI': 147456, 'Xft/Hinting': -1 };

test.each([false, true])('integers and strings are found among colours (big-endian: %s)', (bigEndian) => {
  expect(Object.fromEntries(parseXSettings(encode(sample, bigEndian)))).toEqual({
    'Net/ThemeName': 'Adwaita',
    'Xft/DPI': 147456,
    'Xft/Hinting': -1,
  });
});

test('a cut or corrupted property still gives a usable scale', () => {
  const whole = encode({ ...sample, 'Gdk/WindowScalingFactor': 1 });
  fc.assert(
    fc.property(
      fc.nat(whole.length),
      fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 }),
      (length, changes) => {
        const data = Buffer.from(whole);
        for (const [at, value] of changes) data[at] = value;
        const scale = scaleOf(parseXSettings(data.subarray(0, length)), '');
        expect(scale >= 1 && scale <= 16).toBe(true);
      },
    ),
    { seed: 6, numRuns: 2000 },
  );
});

test.each([
  [{}, '', 1],
  [{}, 'Xcursor.size:\t24\nXft.dpi:\t144\n', 1.5],
  [{}, 'Xft.dpi:\t98\n', 1],
  [{}, 'Xft.dpi:\t72\n', 1],
  [{ 'Xft/DPI': 120 * 1024 }, 'Xft.dpi:\t192\n', 1.25],
  [{ 'Xft/DPI': -1 }, 'Xft.dpi:\t192\n', 2],
  [{ 'Gdk/WindowScalingFactor': 1, 'Xft/DPI': 144 * 1024 }, '', 1.5],
  [{ 'Gdk/WindowScalingFactor': 2, 'Xft/DPI': 240 * 1024 }, '', 2],
])('the settings %j and resources %j mean the scale %d', (settings, resources, scale) => {
  expect(scaleOf(new Map(Object.entries(settings)), resources)).toBe(scale);
});
