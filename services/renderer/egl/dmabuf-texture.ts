import { Egl, type Pointer } from '../native/egl';
import type { Rgba } from './colours';
import type { DmabufImage } from './dmabuf-image';
import type { Gpu } from './gpu';
import type { Texture, TexturePlane } from './texture';

/** Only a GPU that hangs takes this long. */
const patienceNanoseconds = 1e9;

/** One surface's use of an image. There is no copy, so it lasts until the surface has another buffer. */
export class DmabufTexture implements Texture {
  readonly planes: readonly TexturePlane[];
  readonly constant: Rgba;
  readonly isYuv: boolean;
  readonly yInverted: boolean;
  private lastRead: Pointer = 0n;

  constructor(
    private readonly gpu: Gpu,
    image: DmabufImage,
    private readonly finishedReading: () => void,
  ) {
    this.planes = image.planes;
    this.constant = image.constant;
    this.isYuv = image.isYuv;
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
