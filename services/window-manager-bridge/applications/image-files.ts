import { readFileSync } from 'node:fs';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { PNG } from 'pngjs';
import type { Size } from '#shared/geometry/rect';
import { installedFile } from '#shared/installed-files';
import { readSmallFile } from '#shared/freedesktop/key-file';

/** Larger images are refused before they are decoded. */
const mostSide = 4096;

export interface Image extends Size {
  /** Red, green, blue and alpha for each pixel, not premultiplied. */
  readonly data: Uint8Array;
}

let resvgReady: Promise<void> | undefined;

function decodePng(bytes: Buffer): Image | null {
  return Math.max(bytes.readUInt32BE(16), bytes.readUInt32BE(20)) > mostSide ? null : PNG.sync.read(bytes);
}

async function renderSvg(bytes: Buffer, side: number): Promise<Image> {
  await (resvgReady ??= initWasm(readFileSync(installedFile('dist/resvg.wasm'))));
  const measured = new Resvg(bytes);
  const mode = measured.width >= measured.height ? 'width' : 'height';
  measured.free();
  const picture = new Resvg(bytes, { fitTo: { mode, value: side } });
  const rendered = picture.render();
  // Its raw pixels are premultiplied, and its PNG is not.
  const image = PNG.sync.read(Buffer.from(rendered.asPng()));
  rendered.free();
  picture.free();
  return image;
}

/** Of X's colour names, icons hardly use any but these. */
function xpmColour(name: string): number[] {
  const digits = /^#((?:[\da-f]{3}){1,4})$/i.exec(name)?.[1];
  if (digits) {
    const each = digits.length / 3;
    const level = (index: number): number =>
      parseInt(digits.slice(index * each, (index + 1) * each), 16) / (16 ** each - 1);
    return [level(0), level(1), level(2), 1].map((value) => Math.round(value * 255));
  }
  if (/^none$/i.test(name)) return [0, 0, 0, 0];
  const percent = /^gr[ae]y(\d+)$/i.exec(name)?.[1] ?? { white: 100, black: 0 }[name.toLowerCase()] ?? 75;
  const grey = Math.round(Number(percent) * 2.55);
  return [grey, grey, grey, 255];
}

function decodeXpm(text: string): Image | null {
  const [heading, ...lines] = [...text.matchAll(/\/\*[^]*?\*\/|"(.*?)"/g)].flatMap(([, line]) => line ?? []);
  const [width, height, colourCount, keyLength] = heading.trim().split(/\s+/).map(Number);
  if (!(width > 0 && height > 0 && Math.max(width, height) <= mostSide)) return null;
  const colourOf = (line: string): number[] =>
    xpmColour(/\bc\s+(\S+)/.exec(line.slice(keyLength))?.[1] ?? 'none');
  const colours = new Map(
    lines.slice(0, colourCount).map((line) => [line.slice(0, keyLength), colourOf(line)]),
  );
  const data = new Uint8Array(width * height * 4);
  lines.slice(colourCount, colourCount + height).forEach((row, y) => {
    for (let x = 0; x < width; x++)
      data.set(colours.get(row.slice(x * keyLength, (x + 1) * keyLength)) ?? [], (y * width + x) * 4);
  });
  return { width, height, data };
}

/** Averages blocks of pixels, each by its opacity, until no side is over `side`. */
function shrink(image: Image, side: number): Image {
  const step = Math.ceil(Math.max(image.width, image.height) / side);
  if (step === 1) return image;
  const [width, height] = [image.width, image.height].map((length) => Math.ceil(length / step));
  const sums = new Float64Array(width * height * 4);
  for (let y = 0, from = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++, from += 4) {
      const to = (Math.floor(y / step) * width + Math.floor(x / step)) * 4;
      const alpha = image.data[from + 3];
      for (let channel = 0; channel < 3; channel++) sums[to + channel] += image.data[from + channel] * alpha;
      sums[to + 3] += alpha;
    }
  }
  const data = Uint8Array.from(sums, (sum, at) =>
    Math.round(sum / (at % 4 === 3 ? step * step : sums[at | 3])),
  );
  return { width, height, data };
}

export const isScalable = (path: string): boolean => path.endsWith('.svg');

/** An SVG is drawn at `side`, and another format shrunk to it. Null if the file is broken. */
export async function loadImage(path: string, side: number): Promise<Image | null> {
  const bytes = readSmallFile(path);
  if (!bytes) return null;
  try {
    if (isScalable(path)) return await renderSvg(bytes, side);
    const image = path.endsWith('.xpm') ? decodeXpm(bytes.toString('latin1')) : decodePng(bytes);
    return image && shrink(image, side);
  } catch {
    return null;
  }
}
