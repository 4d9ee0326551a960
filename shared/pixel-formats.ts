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
export const xrgb8888 = 1;

/** `order` and `widths` name the channels from the top bit down, as DRM's format names do. */
function packed(code: number | string, order: string, widths: readonly number[]): PixelFormat {
  const bitsFrom = (index: number): number => widths.slice(index).reduce((sum, bits) => sum + bits, 0);
  const channel = (letter: string): Channel => {
    const index = order.indexOf(letter);
    return index < 0 ? { shift: 0, bits: 0 } : { shift: bitsFrom(index + 1), bits: widths[index] };
  };
  return {
    code: typeof code === 'number' ? code : Buffer.from(code).readUInt32LE(),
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
    const fourcc = `${order[0]}${order[alphaLeads ? 1 : 3]}${suffix}`.toUpperCase();
    // wl_shm has numbers of its own for the two that every compositor takes.
    const code = fourcc === 'AR24' ? argb8888 : fourcc === 'XR24' ? xrgb8888 : fourcc;
    return packed(code, order, alphaLeads ? [alphaBits, ...colours] : [...colours, alphaBits]);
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
