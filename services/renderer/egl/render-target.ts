import type { Dmabuf } from '#shared/messages/dmabuf';
import { Gl, type Pointer } from '../native/egl';
import { createImage } from './dmabuf-image';
import { nameFrom, type Gpu } from './gpu';

/** A dma-buf as a framebuffer. */
export class RenderTarget {
  private readonly texture: number;
  private readonly framebuffer: number;

  /** Null if the driver can't draw in it. The caller keeps its descriptors. */
  static of(gpu: Gpu, dmabuf: Dmabuf): RenderTarget | null {
    const image = createImage(gpu, dmabuf);
    if (!image) return null;
    const target = new RenderTarget(gpu, image);
    if (gpu.gl.glCheckFramebufferStatus(Gl.framebuffer) === Gl.framebufferComplete) return target;
    target.free();
    return null;
  }

  private constructor(
    private readonly gpu: Gpu,
    private readonly image: Pointer,
  ) {
    const { gl } = gpu;
    this.texture = gpu.createTexture(Gl.texture2d);
    gl.glEGLImageTargetTexture2DOES(Gl.texture2d, image);
    this.framebuffer = nameFrom((out) => gl.glGenFramebuffers(1, out));
    this.bind();
    gl.glFramebufferTexture2D(Gl.framebuffer, Gl.colourAttachment0, Gl.texture2d, this.texture, 0);
  }

  bind(): void {
    this.gpu.gl.glBindFramebuffer(Gl.framebuffer, this.framebuffer);
  }

  free(): void {
    const { gl, display } = this.gpu;
    gl.glDeleteFramebuffers(1, Uint32Array.of(this.framebuffer));
    this.gpu.deleteTexture(this.texture);
    gl.eglDestroyImageKHR(display, this.image);
  }
}
