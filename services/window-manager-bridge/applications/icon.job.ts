import type { IconImage } from '#shared/messages/windows';
import { pixelFormats, type Channel } from '#shared/pixel-formats';
import { closestTo, findIconFiles } from './icon-theme';
import { isScalable, loadImage } from './image-files';

/** What title bars, task bars and window switchers show. */
const themeSides = [16, 24, 32, 48, 64, 128];
const largestSide = 128;

export interface IconRequest {
  readonly images: readonly IconImage[];
  /** To try in turn if there are no images. */
  readonly names: readonly string[];
  readonly theme: string | null;
}

export interface Icon {
  /** Those of `_NET_WM_ICON`. There are none if the icon can't be found. */
  readonly bytes: Uint8Array;
  /** The theme's files that were tried. */
  readonly paths: readonly string[];
}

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

async function fromTheme(name: string, theme: string | null, tried: Set<string>): Promise<Uint32Array[]> {
  const files = findIconFiles(name, theme);
  const entries = new Map<string, Uint32Array>();
  for (const side of files.length > 0 ? themeSides : []) {
    const { path } = closestTo(files, side);
    tried.add(path);
    const key = isScalable(path) ? `${side}` : path;
    const image = entries.has(key) ? null : await loadImage(path, isScalable(path) ? side : largestSide);
    if (!image) continue;
    const channelsAt = (index: number): number[] => [...image.data.subarray(index * 4, index * 4 + 4)];
    entries.set(key, entryOf(image.width, image.height, channelsAt));
  }
  return [...entries.values()];
}

export default async function convertIcon({ images, names, theme }: IconRequest): Promise<Icon> {
  const tried = new Set<string>();
  let entries = images.flatMap(fromBuffer);
  for (const name of names) if (entries.length === 0) entries = await fromTheme(name, theme, tried);
  return { bytes: Buffer.concat(entries.map((entry) => new Uint8Array(entry.buffer))), paths: [...tried] };
}
