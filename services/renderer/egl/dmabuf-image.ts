import { implicitModifier, type Dmabuf, type DmabufFormats } from '#shared/messages/dmabuf';
import { fourcc, yuvFormats } from '#shared/pixel-formats';
import { Egl, Gl, type Pointer } from '../native/egl';
import { alpha, fromDriversRgb, nothing, unchanged, weightsOf, yuvWeights, type Rgba } from './colours';
import { integerFrom, type Gpu } from './gpu';
import { planeShapeOf, type TexturePlane } from './texture';

/** For each plane, the first of the attributes for descriptor, offset and pitch, and of those for the modifier. */
const layoutAttributes = [0x3272, 0x3275, 0x3278, 0x3440];
const modifierAttributes = [0x3443, 0x3445, 0x3447, 0x3449];
const modifiersExtension = 'EGL_EXT_image_dma_buf_import_modifiers';
/** By the bytes in a texel: a format that has them as its components, in order. */
const texelFormats: Readonly<Record<number, string>> = { 1: 'R8  ', 2: 'GR88', 4: 'AB24' };

/** What the driver can import, or null. The implicit modifier is each format's last. */
export function importableFormats(gpu: Gpu): DmabufFormats | null {
  const { gl, display } = gpu;
  if (!gpu.has('EGL_EXT_image_dma_buf_import') || !gpu.has('GL_OES_EGL_image_external')) return null;
  if (!gpu.has(modifiersExtension))
    return ['AR24', 'XR24'].map((name) => ({ format: fourcc(name), modifiers: [implicitModifier] }));
  const formats = new Uint32Array(integerFrom((out) => gl.eglQueryDmaBufFormatsEXT(display, 0, null, out)));
  integerFrom((out) => gl.eglQueryDmaBufFormatsEXT(display, formats.length, formats, out));
  return [...formats].map((format) => {
    const query = (list: BigUint64Array | null): number =>
      integerFrom((out) =>
        gl.eglQueryDmaBufModifiersEXT(display, format, list?.length ?? 0, list, null, out),
      );
    const modifiers = new BigUint64Array(query(null));
    query(modifiers);
    return { format, modifiers: [...new Set([...modifiers, implicitModifier])] };
  });
}

/** 0 if the driver refuses. */
export function createImage(gpu: Gpu, { width, height, format, modifier, planes }: Dmabuf): Pointer {
  const attributes = [Egl.width, width, Egl.height, height, Egl.linuxDrmFourcc, format];
  const addFrom = (first: number, values: number[]): void =>
    values.forEach((value, index) => attributes.push(first + index, value));
  planes.forEach(({ fd, offset, stride }, index) => {
    addFrom(layoutAttributes[index], [fd, offset, stride]);
    if (modifier !== implicitModifier && gpu.has(modifiersExtension))
      addFrom(modifierAttributes[index], [Number(modifier & 0xffffffffn), Number(modifier >> 32n)]);
  });
  return gpu.gl.eglCreateImageKHR(
    gpu.display,
    0n,
    Egl.linuxDmaBuf,
    null,
    Int32Array.of(...attributes, Egl.none),
  );
}

/** A dma-buf, or one plane of it, and how a shader reads that. */
interface Part {
  readonly dmabuf: Dmabuf;
  readonly sampling: Pick<TexturePlane, 'extent' | 'weights' | 'across' | 'down'>;
}

type ImportedPlane = TexturePlane & { readonly image: Pointer };

function asWhole(dmabuf: Dmabuf, weights: Float32Array): Part[] {
  const extent = { width: dmabuf.width, height: dmabuf.height };
  return [{ dmabuf, sampling: { extent, weights, across: 1, down: 1 } }];
}

/** Planar YUV as pictures of bytes. Null for other formats, and if a modifier adds planes. */
function byPlane(dmabuf: Dmabuf): Part[] | null {
  const parts = yuvFormats.get(dmabuf.format);
  if (parts?.length !== dmabuf.planes.length) return null;
  return parts.map((part) => {
    const { plane, texel } = part;
    const { texels, ...shape } = planeShapeOf(dmabuf, part);
    const format = fourcc(texelFormats[texel.length]);
    const weights = weightsOf([0, 1, 2, 3].map((byte) => yuvWeights[texel.at(byte) ?? '-']));
    return {
      dmabuf: { ...dmabuf, ...texels, format, planes: [dmabuf.planes[plane]] },
      sampling: { ...shape, weights },
    };
  });
}

/** A client's dma-buf as external textures, which are the one kind that takes every format. */
export class DmabufImage {
  readonly planes: ImportedPlane[] = [];

  private constructor(
    private readonly gpu: Gpu,
    readonly constant: Rgba,
    readonly isYuv: boolean,
    readonly yInverted: boolean,
  ) {}

  /** The caller keeps its descriptors. We convert planar YUV ourselves where we can, since llvmpipe gets it wrong. */
  static import(gpu: Gpu, dmabuf: Dmabuf): DmabufImage | null {
    const isYuv = yuvFormats.has(dmabuf.format);
    const attempt = (parts: Part[] | null, constant: Rgba): DmabufImage | null => {
      const image = new DmabufImage(gpu, constant, isYuv, dmabuf.yInverted);
      if (parts?.every((part) => image.add(part))) return image;
      image.free();
      return null;
    };
    const { weights, constant } = isYuv ? fromDriversRgb : { weights: unchanged, constant: nothing };
    return attempt(byPlane(dmabuf), alpha) ?? attempt(asWhole(dmabuf, weights), constant);
  }

  /** Some drivers keep a converted copy, which they renew only when the image is bound again. */
  refresh(): void {
    for (const plane of this.planes) this.bind(plane);
  }

  free(): void {
    for (const { name, image } of this.planes) {
      this.gpu.deleteTexture(name);
      this.gpu.gl.eglDestroyImageKHR(this.gpu.display, image);
    }
  }

  private add({ dmabuf, sampling }: Part): boolean {
    const { gpu } = this;
    const image = createImage(gpu, dmabuf);
    if (!image) return false;
    gpu.gl.glGetError();
    const target = Gl.textureExternal;
    const plane = { ...sampling, target, name: gpu.createTexture(target), image };
    this.planes.push(plane);
    this.bind(plane);
    return gpu.gl.glGetError() === 0;
  }

  private bind({ target, name, image }: ImportedPlane): void {
    this.gpu.gl.glBindTexture(target, name);
    this.gpu.gl.glEGLImageTargetTexture2DOES(target, image);
  }
}
