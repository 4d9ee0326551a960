import { argb8888, fourcc, pixelFormats, type Channel, type PixelFormat } from '#shared/pixel-formats';
import type { PixmapKind } from '../x/dri3';
import type { XLink } from '../x/link';

/** One of RENDER's picture formats. */
export interface PictureFormat extends Pick<PixelFormat, 'red' | 'green' | 'blue' | 'alpha'> {
  readonly id: number;
  readonly depth: number;
  /** The id of another format, through which the same pixels give the alpha that this one lacks. */
  readonly alphaMap?: number;
}

const directType = 1;

function sameChannel(a: Channel, b: Channel): boolean {
  return a.bits === b.bits && (a.bits === 0 || a.shift === b.shift);
}

function sameColours(a: PictureFormat, b: PictureFormat | PixelFormat): boolean {
  return sameChannel(a.red, b.red) && sameChannel(a.green, b.green) && sameChannel(a.blue, b.blue);
}

/** The server's formats, and which of them reads each `wl_shm` format. */
export class Formats {
  readonly argb: PictureFormat;
  readonly bitmap: PictureFormat;
  readonly byShmFormat = new Map<number, PictureFormat>();
  readonly byVisual = new Map<number, PictureFormat>();

  constructor(private readonly link: XLink) {
    const reply = link.pictFormats;
    if (!reply) throw new Error('the X server lists no RENDER formats');
    const formats = this.parse(reply);
    for (const [code, wanted] of pixelFormats) {
      const fits = (format: PictureFormat): boolean =>
        sameColours(format, wanted) &&
        sameChannel(format.alpha, wanted.alpha) &&
        this.bitsPerPixel(format) === wanted.bytesPerPixel * 8;
      const [shallowest] = formats.filter(fits).sort((a, b) => a.depth - b.depth) as (
        PictureFormat | undefined
      )[];
      if (shallowest) this.byShmFormat.set(code, shallowest);
    }
    const argb = this.byShmFormat.get(argb8888);
    const bitmap = formats.find(({ depth, alpha }) => depth === 1 && alpha.bits === 1);
    if (!argb || !bitmap) throw new Error("the X server lacks RENDER's standard formats");
    // RENDER has no ABGR, which is Android's format. Its alpha is where ARGB has it.
    const xbgr = this.byShmFormat.get(fourcc('XB24'));
    const deepXbgr =
      xbgr && formats.find((format) => format.depth === argb.depth && sameColours(format, xbgr));
    if (deepXbgr && !this.byShmFormat.has(fourcc('AB24')))
      this.byShmFormat.set(fourcc('AB24'), { ...deepXbgr, alpha: argb.alpha, alphaMap: argb.id });
    this.argb = argb;
    this.bitmap = bitmap;
  }

  get screen(): PictureFormat {
    return this.ofVisual(this.link.facts.rootVisual);
  }

  ofVisual(visual: number): PictureFormat {
    const format = this.byVisual.get(visual);
    if (!format) throw new Error(`RENDER cannot draw on the visual 0x${visual.toString(16)}`);
    return format;
  }

  bitsPerPixel({ depth }: PictureFormat): number {
    return this.link.facts.bitsPerPixel[depth] ?? 0;
  }

  pixmapKindOf(format: PictureFormat): PixmapKind {
    return { depth: format.depth, bitsPerPixel: this.bitsPerPixel(format) };
  }

  /** Whether pixels can be put on `target` as they are. Colours are premultiplied, so dropping alpha is black behind. */
  canCopy(source: PictureFormat, target: PictureFormat): boolean {
    const keepsAlpha = target.alpha.bits === 0 || sameChannel(source.alpha, target.alpha);
    return (
      keepsAlpha && sameColours(source, target) && this.bitsPerPixel(source) === this.bitsPerPixel(target)
    );
  }

  private parse(reply: Buffer): PictureFormat[] {
    const formats: PictureFormat[] = [];
    const channel = (at: number): Channel => ({
      shift: reply.readUInt16LE(at),
      bits: 32 - Math.clz32(reply.readUInt16LE(at + 2)),
    });
    let at = 32;
    for (let left = reply.readUInt32LE(8); left > 0; left--, at += 28) {
      const [red, green, blue, alpha] = [8, 12, 16, 20].map((offset) => channel(at + offset));
      if (reply[at + 4] === directType)
        formats.push({ id: reply.readUInt32LE(at), depth: reply[at + 5], red, green, blue, alpha });
    }
    const byId = new Map(formats.map((format) => [format.id, format]));
    for (let screens = reply.readUInt32LE(12); screens > 0; screens--) {
      let depths = reply.readUInt32LE(at);
      for (at += 8; depths > 0; depths--) {
        let visuals = reply.readUInt16LE(at + 2);
        for (at += 8; visuals > 0; visuals--, at += 8) {
          const format = byId.get(reply.readUInt32LE(at + 4));
          if (format) this.byVisual.set(reply.readUInt32LE(at), format);
        }
      }
    }
    return formats;
  }
}
