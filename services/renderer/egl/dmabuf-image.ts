import { closeSync } from 'node:fs';
import { implicitModifier, type Dmabuf, type DmabufFormats } from '#shared/messages/dmabuf';
import { fourcc } from '#shared/pixel-formats';
import { Egl, Gl, type Pointer } from '../native/egl';
import { nothing, unchanged } from './colours';
import { integerFrom, type Gpu } from './gpu';
import type { Texture, TexturePlane } from './texture';

/** For each plane, the first of the attributes for descriptor, offset and pitch, and of those for the modifier. */
const layoutAttributes = [0x3272, 0x3275, 0x3278, 0x3440];
const modifierAttributes = [0x3443, 0x3445, 0x3447, 0x3449];
const modifiersExtension = 'EGL_EXT_image_dma_buf_import_modifiers';
/** Only a GPU that hangs takes this long. */
const patienceNanoseconds = 1e9;

/** What the driver can import, or null. */
export function importableFormats(gpu: Gpu): DmabufFormats | null {
  const { gl, display } = gpu;
  if (!gpu.has('EGL_EXT_image_dma_buf_import') || !gpu.has('GL_OES_EGL_image_external')) return null;
  if (!gpu.has(modifiersExtension))
    return ['AR24', 'XR24'].map((name) => ({ format: fourcc(name), modifiers: [] }));
  const formats = new Uint32Array(integerFrom((out) => gl.eglQueryDmaBufFormatsEXT(display, 0, null, out)));
  integerFrom((out) => gl.eglQueryDmaBufFormatsEXT(display, formats.length, formats, out));
  return [...formats].map((format) => {
    const query = (list: BigUint64Array | null): number =>
      integerFrom((out) =>
        gl.eglQueryDmaBufModifiersEXT(display, format, list?.length ?? 0, list, null, out),
      );
    const modifiers = new BigUint64Array(query(null));
    query(modifiers);
    return { format, modifiers: [...modifiers] };
  });
}

function attributesOf({ width, height, format, modifier, planes }: Dmabuf): Int32Array {
  const attributes = [Egl.width, width, Egl.height, height, Egl.linuxDrmFourcc, format];
  const addFrom = (first: number, values: number[]): void =>
    values.forEach((value, index) => attributes.push(first + index, value));
  planes.forEach(({ fd, offset, stride }, index) => {
    addFrom(layoutAttributes[index], [fd, offset, stride]);
    if (modifier !== implicitModifier)
      addFrom(modifierAttributes[index], [Number(modifier & 0xffffffffn), Number(modifier >> 32n)]);
  });
  return Int32Array.of(...attributes, Egl.none);
}

/** A client's dma-buf as an external texture, which is the one kind that takes every format, YUV included. */
export class DmabufImage {
  readonly yInverted: boolean;
  readonly plane: TexturePlane;

  private constructor(
    private readonly gpu: Gpu,
    private readonly image: Pointer,
    { width, height, yInverted }: Dmabuf,
  ) {
    const target = Gl.textureExternal;
    const name = gpu.createTexture(target);
    this.plane = { target, name, extent: { width, height }, weights: unchanged, subsampled: false };
    this.yInverted = yInverted;
  }

  /** Closes the descriptors. */
  static import(gpu: Gpu, dmabuf: Dmabuf): DmabufImage | null {
    const { gl } = gpu;
    const handle = gl.eglCreateImageKHR(gpu.display, 0n, Egl.linuxDmaBuf, null, attributesOf(dmabuf));
    for (const { fd } of dmabuf.planes) closeSync(fd);
    if (!handle) return null;
    gl.glGetError();
    const image = new DmabufImage(gpu, handle, dmabuf);
    image.refresh();
    if (gl.glGetError() === 0) return image;
    image.free();
    return null;
  }

  /** Some drivers keep a converted copy, which they renew only when the image is bound again. */
  refresh(): void {
    const { gl } = this.gpu;
    gl.glBindTexture(this.plane.target, this.plane.name);
    gl.glEGLImageTargetTexture2DOES(this.plane.target, this.image);
  }

  free(): void {
    this.gpu.deleteTexture(this.plane.name);
    this.gpu.gl.eglDestroyImageKHR(this.gpu.display, this.image);
  }
}

/** One surface's use of an image. There is no copy, so it lasts until the surface has another buffer. */
export class DmabufTexture implements Texture {
  readonly planes: readonly TexturePlane[];
  readonly constant = nothing;
  readonly yInverted: boolean;
  private lastRead: Pointer = 0n;

  constructor(
    private readonly gpu: Gpu,
    image: DmabufImage,
    private readonly finishedReading: () => void,
  ) {
    this.planes = [image.plane];
    this.yInverted = image.yInverted;
    image.refresh();
  }

  used(): void {
    const { gl, display } = this.gpu;
    if (this.lastRead) gl.eglDestroySyncKHR(display, this.lastRead);
    this.lastRead = this.gpu.has('EGL_KHR_fence_sync')
      ? gl.eglCreateSyncKHR(display, Egl.syncFence, null)
      : 0n;
    if (!this.lastRead) gl.glFinish();
  }

  /** NVIDIA's driver leaves no fence on a dma-buf that it reads. The wait is for the frame before, and so is short. */
  free(): void {
    const { gl, display } = this.gpu;
    if (this.lastRead) {
      gl.eglClientWaitSyncKHR(display, this.lastRead, Egl.syncFlushCommands, patienceNanoseconds);
      gl.eglDestroySyncKHR(display, this.lastRead);
    }
    this.finishedReading();
  }
}
