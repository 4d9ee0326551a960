import { rect, sameSize, type Rect } from '#shared/geometry/rect';
import { rectsOf, type Region } from '#shared/geometry/region';
import type { ShmStorage } from '#shared/messages/rendering';
import { pixelFormats, yuvFormats, yuvLayoutOf, type PixelFormat } from '#shared/pixel-formats';
import { Gl } from '../native/egl';
import { readStrips, type PlaneLayout } from '../shm-reader';
import { alpha, blue, green, nothing, red, unchanged, weightsOf, yuvWeights, type Rgba } from './colours';
import type { Gpu } from './gpu';
import { planeShapeOf, type Texture, type TexturePlane } from './texture';

/** How one texture is filled from a buffer. */
interface Source extends PlaneLayout {
  /** Pixels for each texel. */
  readonly across: number;
  readonly down: number;
  readonly glFormat: Gl;
  readonly weights: Float32Array;
  /** For formats whose channels are not whole bytes. */
  readonly widen?: (pixels: Buffer) => Uint8Array;
}

/** By the bytes in a texel: a format that OpenGL ES 2 must have, and the byte that each component gets. */
const texelKinds: Readonly<Record<number, { glFormat: Gl; bytes: readonly (number | null)[] }>> = {
  1: { glFormat: Gl.luminance, bytes: [0, null, null, null] },
  2: { glFormat: Gl.luminanceAlpha, bytes: [0, null, null, 1] },
  4: { glFormat: Gl.rgba, bytes: [0, 1, 2, 3] },
};

export const shmFormats = [...pixelFormats.keys(), ...yuvFormats.keys()];

function widenToRgba(format: PixelFormat, pixels: Buffer): Uint8Array {
  const { bytesPerPixel } = format;
  const rgba = new Uint8ClampedArray((pixels.length / bytesPerPixel) * 4);
  [format.red, format.green, format.blue, format.alpha].forEach(({ shift, bits }, channel) => {
    const most = (1 << bits) - 1;
    for (let from = 0, to = channel; bits > 0 && from < pixels.length; from += bytesPerPixel, to += 4)
      rgba[to] = (((pixels.readUIntLE(from, bytesPerPixel) >>> shift) & most) * 255) / most;
  });
  return new Uint8Array(rgba.buffer);
}

function rgbSource({ offset, stride }: ShmStorage, format: PixelFormat): Source {
  const source = { offset, stride, texelBytes: format.bytesPerPixel, across: 1, down: 1, glFormat: Gl.rgba };
  if (format.red.bits !== 8)
    return { ...source, weights: unchanged, widen: (pixels) => widenToRgba(format, pixels) };
  const channels = [format.red, format.green, format.blue, format.alpha];
  const colourOfByte = (byte: number): Rgba =>
    [red, green, blue, alpha].find(
      (_, index) => channels[index].bits > 0 && channels[index].shift === byte * 8,
    ) ?? nothing;
  return { ...source, weights: weightsOf([0, 1, 2, 3].map(colourOfByte)) };
}

function sourcesOf(storage: ShmStorage): Source[] {
  const format = pixelFormats.get(storage.format);
  if (format) return [rgbSource(storage, format)];
  return yuvLayoutOf(storage).map(({ texel, ...layout }) => {
    const { glFormat, bytes } = texelKinds[texel.length];
    const weights = weightsOf(bytes.map((byte) => (byte === null ? nothing : yuvWeights[texel[byte]])));
    return { ...layout, texelBytes: texel.length, glFormat, weights };
  });
}

/** The texels that serve a rectangle of pixels. */
function texelsOf({ x, y, width, height }: Rect, { across, down }: Source): Rect {
  const [left, top] = [Math.floor(x / across), Math.floor(y / down)];
  return rect(left, top, Math.ceil((x + width) / across) - left, Math.ceil((y + height) / down) - top);
}

/** Our copy of the picture in a surface's `wl_shm` buffers. */
export class ShmTexture implements Texture {
  readonly planes: readonly TexturePlane[];
  readonly constant: Rgba;
  readonly isYuv: boolean;

  constructor(
    private readonly gpu: Gpu,
    private readonly first: ShmStorage,
  ) {
    const format = pixelFormats.get(first.format);
    this.constant = format?.alpha.bits ? nothing : alpha;
    this.isYuv = !format;
    this.planes = sourcesOf(first).map((source) => {
      const { glFormat, weights } = source;
      const { texels, ...shape } = planeShapeOf(first, source);
      const { width, height } = texels;
      const name = gpu.createTexture(Gl.texture2d);
      gpu.gl.glTexImage2D(Gl.texture2d, 0, glFormat, width, height, 0, glFormat, Gl.unsignedByte, null);
      return { target: Gl.texture2d, name, weights, ...shape };
    });
  }

  fits(storage: ShmStorage): boolean {
    return storage.format === this.first.format && sameSize(storage, this.first);
  }

  upload(fd: number, storage: ShmStorage, region: Region): void {
    const { gl } = this.gpu;
    sourcesOf(storage).forEach((source, plane) => {
      gl.glBindTexture(Gl.texture2d, this.planes[plane].name);
      for (const box of rectsOf(region)) {
        readStrips(fd, source, texelsOf(box, source), 1, ({ x, y, width, height }, bytes) => {
          const pixels = source.widen?.(bytes) ?? bytes;
          gl.glTexSubImage2D(Gl.texture2d, 0, x, y, width, height, source.glFormat, Gl.unsignedByte, pixels);
        });
      }
    });
  }

  free(): void {
    for (const { name } of this.planes) this.gpu.deleteTexture(name);
  }
}
