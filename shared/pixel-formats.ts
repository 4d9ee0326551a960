export interface Channel {
  readonly shift: number;
  /** 0 where the format lacks the channel. */
  readonly bits: number;
}

/** A packed RGB format, as a little-endian number. */
export interface PixelFormat {
  /** Its `wl_shm.format`. */
  readonly code: number;
  readonly bytesPerPixel: number;
  readonly red: Channel;
  readonly green: Channel;
  readonly blue: Channel;
  readonly alpha: Channel;
}

export const argb8888 = 0;
const xrgb8888 = 1;

/** A format's code in `drm_fourcc.h`, from its four letters. */
export function fourcc(letters: string): number {
  return Buffer.from(letters).readUInt32LE();
}

/** wl_shm has numbers of its own for the two formats that every compositor takes. */
export function shmCodeOf(drmCode: number): number {
  return drmCode === fourcc('AR24') ? argb8888 : drmCode === fourcc('XR24') ? xrgb8888 : drmCode;
}

/** `order` and `widths` name the channels from the top bit down, as DRM's format names do. */
function packed(letters: string, order: string, widths: readonly number[]): PixelFormat {
  const bitsFrom = (index: number): number => widths.slice(index).reduce((sum, bits) => sum + bits, 0);
  const channel = (letter: string): Channel => {
    const index = order.indexOf(letter);
    return index < 0 ? { shift: 0, bits: 0 } : { shift: bitsFrom(index + 1), bits: widths[index] };
  };
  return {
    code: shmCodeOf(fourcc(letters)),
    bytesPerPixel: bitsFrom(0) / 8,
    red: channel('r'),
    green: channel('g'),
    blue: channel('b'),
    alpha: channel('a'),
  };
}

/** The formats that differ only in the order of their channels. Their codes end in `suffix`. */
function family(suffix: string, alphaBits: number, colourBits: number): PixelFormat[] {
  const colours = [colourBits, colourBits, colourBits];
  return ['argb', 'xrgb', 'abgr', 'xbgr', 'rgba', 'rgbx', 'bgra', 'bgrx'].map((order) => {
    const alphaLeads = 'ax'.includes(order[0]);
    const letters = `${order[0]}${order[alphaLeads ? 1 : 3]}${suffix}`.toUpperCase();
    return packed(letters, order, alphaLeads ? [alphaBits, ...colours] : [...colours, alphaBits]);
  });
}

export const pixelFormats: ReadonlyMap<number, PixelFormat> = new Map(
  [
    ...family('24', 8, 8),
    ...family('30', 2, 10),
    ...family('15', 1, 5),
    ...family('12', 4, 4),
    packed('RG16', 'rgb', [5, 6, 5]),
    packed('BG16', 'bgr', [5, 6, 5]),
    packed('RGB8', 'rgb', [3, 3, 2]),
    packed('BGR8', 'bgr', [2, 3, 3]),
  ].map((format) => [format.code, format]),
);

/** One way to read a plane of a YUV format. A packed format has two: one for luma, and one for chroma. */
export interface YuvPart {
  readonly plane: number;
  /** A letter for each byte: `y`, `u`, `v`, a capital for a sample's low byte, or `-` for one to skip. */
  readonly texel: string;
  /** Pixels for each texel. */
  readonly across: number;
  readonly down: number;
}

const luma = (texel: string): YuvPart => ({ plane: 0, texel, across: 1, down: 1 });
const chroma = (plane: number, texel: string, down = 2): YuvPart => ({ plane, texel, across: 2, down });

export const yuvFormats: ReadonlyMap<number, readonly YuvPart[]> = new Map([
  [fourcc('NV12'), [luma('y'), chroma(1, 'uv')]],
  [fourcc('YU12'), [luma('y'), chroma(1, 'u'), chroma(2, 'v')]],
  [fourcc('NV21'), [luma('y'), chroma(1, 'vu')]],
  [fourcc('YV12'), [luma('y'), chroma(1, 'v'), chroma(2, 'u')]],
  [fourcc('P010'), [luma('Yy'), chroma(1, 'UuVv')]],
  [fourcc('YUYV'), [luma('y-'), chroma(0, '-u-v', 1)]],
]);

interface ShmLayout {
  readonly format: number;
  readonly offset: number;
  readonly stride: number;
  readonly height: number;
}

/** wl_shm gives only the first plane's place. By custom each of the others follows at once, with a stride in proportion. */
export function yuvLayoutOf(
  buffer: ShmLayout,
): (YuvPart & { offset: number; stride: number; end: number })[] {
  let { offset, stride } = buffer;
  let end = offset;
  const parts = yuvFormats.get(buffer.format) ?? [];
  return parts.map((part) => {
    if (part.plane > 0)
      [offset, stride] = [
        end,
        Math.floor((buffer.stride * part.texel.length) / (part.across * parts[0].texel.length)),
      ];
    end = offset + stride * Math.ceil(buffer.height / part.down);
    return { ...part, offset, stride, end };
  });
}

/** Where a `wl_shm` buffer ends in its pool. */
export function endOf(buffer: ShmLayout): number {
  if (!yuvFormats.has(buffer.format)) return buffer.offset + buffer.stride * buffer.height;
  return Math.max(...yuvLayoutOf(buffer).map(({ end }) => end));
}

/** The least stride of a format's first plane, or 0 for an unknown format. */
export function leastStrideOf(format: number, width: number): number {
  // Two pixels share their chroma, so a row has room for an even number.
  const lumaBytes = yuvFormats.get(format)?.[0].texel.length;
  return lumaBytes
    ? (width + (width % 2)) * lumaBytes
    : width * (pixelFormats.get(format)?.bytesPerPixel ?? 0);
}

/** Formats of three bytes, which only a GPU reads for us. */
const threeByteFormats = ['RG24', 'BG24'].map(fourcc);

/** The least that each plane of a dma-buf takes, for the formats whose layout we know. */
export function planeSizesOf({
  format,
  width,
  height,
}: {
  format: number;
  width: number;
  height: number;
}): { rowBytes: number; rows: number }[] | null {
  const bytesPerPixel = threeByteFormats.includes(format)
    ? 3
    : pixelFormats.get(shmCodeOf(format))?.bytesPerPixel;
  if (bytesPerPixel) return [{ rowBytes: width * bytesPerPixel, rows: height }];
  const sizes = [];
  for (const { plane, texel, across, down } of yuvFormats.get(format) ?? [])
    sizes[plane] = { rowBytes: Math.ceil(width / across) * texel.length, rows: Math.ceil(height / down) };
  return sizes.length > 0 ? sizes : null;
}

export function isOpaque(format: number): boolean {
  return (
    yuvFormats.has(format) || threeByteFormats.includes(format) || pixelFormats.get(format)?.alpha.bits === 0
  );
}
