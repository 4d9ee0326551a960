import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import type { IconImage, WindowIcon } from '#shared/messages/windows';
import { pixelFormats, type Channel } from '#shared/pixel-formats';

const themeSides = [16, 24, 32, 48, 64, 128, 256];

/** One image of `_NET_WM_ICON`: the size, and then ARGB pixels that are not premultiplied. */
function entryOf(
  width: number,
  height: number,
  channelsAt: (index: number) => readonly number[],
): Uint32Array {
  const entry = new Uint32Array(2 + width * height);
  entry.set([width, height]);
  for (let index = 0; index < width * height; index++) {
    const [red, green, blue, alpha] = channelsAt(index);
    entry[2 + index] = (alpha << 24) | (red << 16) | (green << 8) | blue;
  }
  return entry;
}

function fromBuffer({ width, height, format: code, pixels }: IconImage): Uint32Array[] {
  const format = pixelFormats.get(code);
  if (!format) return [];
  const bytes = Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  const convert = (index: number): number[] => {
    const pixel = bytes.readUIntLE(index * format.bytesPerPixel, format.bytesPerPixel);
    const level = ({ shift, bits }: Channel): number =>
      bits === 0 ? 1 : ((pixel >>> shift) & (2 ** bits - 1)) / (2 ** bits - 1);
    const alpha = level(format.alpha);
    const straight = (channel: Channel): number => (alpha === 0 ? 0 : Math.min(1, level(channel) / alpha));
    return [straight(format.red), straight(format.green), straight(format.blue), alpha].map((value) =>
      Math.round(value * 255),
    );
  };
  return [entryOf(width, height, convert)];
}

function fromFile(path: string): Uint32Array[] {
  try {
    const { width, height, data } = PNG.sync.read(readFileSync(path));
    return [entryOf(width, height, (index) => [...data.subarray(index * 4, index * 4 + 4)])];
  } catch {
    return [];
  }
}

/** Programs install their icons in hicolor, the theme that all others fall back on. */
function fromTheme(name: string): Uint32Array[] {
  if (name.includes('/')) return [];
  const { XDG_DATA_HOME, XDG_DATA_DIRS } = process.env;
  const directories = [
    XDG_DATA_HOME || join(homedir(), '.local/share'),
    ...(XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':'),
  ];
  for (const directory of directories) {
    const entries = themeSides.flatMap((side) =>
      fromFile(join(directory, `icons/hicolor/${side}x${side}/apps`, `${name}.png`)),
    );
    const found = entries.length > 0 ? entries : fromFile(join(directory, 'pixmaps', `${name}.png`));
    if (found.length > 0) return found;
  }
  return [];
}

/** The bytes of `_NET_WM_ICON`. There are none if the icon can't be found. */
export default function convertIcon({ name, images }: WindowIcon): Uint8Array {
  const entries = images.length > 0 ? images.flatMap(fromBuffer) : fromTheme(name ?? '');
  return Buffer.concat(entries.map((entry) => new Uint8Array(entry.buffer)));
}
