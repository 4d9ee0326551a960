import { Egl, Gl, loadEgl, type EglLibrary, type Pointer } from '../native/egl';
import type { PictureFormat } from '../picture/formats';
import type { XLink } from '../x/link';

const windowBit = 4;
const openGlEs2Bit = 4;
const mostConfigs = 1024;
const neededExtensions = ['EGL_KHR_no_config_context', 'EGL_KHR_surfaceless_context'];

/** An EGL display, with one OpenGL ES 2 context that is always current. A thread can have only one. */
export class Gpu {
  readonly gl: EglLibrary = loadEgl();
  readonly display: Pointer;
  private readonly context: Pointer;
  private readonly extensions = new Set<string>();
  private surface: Pointer = 0n;

  /** One that can draw in windows. Throws the reason if EGL can't start. */
  static onConnection({ xcb, facts }: XLink): Gpu {
    return new Gpu('EGL_EXT_platform_xcb', (gl) => gl.openXcbDisplay(xcb.share(), facts.screen));
  }

  /** One that knows nothing of X. `openDevice` gives it a descriptor to keep. */
  static onDevice(openDevice: () => number): Gpu {
    return new Gpu('EGL_KHR_platform_gbm', (gl) => gl.openGbmDisplay(openDevice()));
  }

  private constructor(platform: string, open: (gl: EglLibrary) => Pointer) {
    const { gl } = this;
    this.learn(gl.eglQueryString(0n, Egl.extensions));
    this.require(platform);
    this.display = open(gl);
    if (!gl.eglInitialize(this.display, null, null)) throw this.failure('eglInitialize');
    this.learn(gl.eglQueryString(this.display, Egl.extensions));
    for (const name of neededExtensions) this.require(name);
    const attributes = Int32Array.of(Egl.contextClientVersion, 2, Egl.none);
    this.context = gl.eglCreateContext(this.display, 0n, 0n, attributes);
    if (!this.context) throw this.failure('eglCreateContext');
    if (!gl.eglMakeCurrent(this.display, 0n, 0n, this.context)) throw this.failure('eglMakeCurrent');
    this.learn(gl.glGetString(Gl.extensions));
  }

  has(extension: string): boolean {
    return this.extensions.has(extension);
  }

  /** Empty for a software driver. */
  get renderNode(): string {
    return this.has('EGL_EXT_device_query') ? this.gl.renderNode() : '';
  }

  /** Mesa has no config with alpha that names a visual, but takes any whose channels fit. */
  configFor(visual: number, { red, green, blue, alpha }: PictureFormat): Pointer {
    const { gl, display } = this;
    const wanted = Int32Array.of(Egl.surfaceType, windowBit, Egl.renderableType, openGlEs2Bit, Egl.none);
    const all = new BigUint64Array(mostConfigs);
    const count = integerFrom((out) => gl.eglChooseConfig(display, wanted, all, all.length, out));
    const attribute = (config: Pointer, name: Egl): number =>
      integerFrom((out) => gl.eglGetConfigAttrib(display, config, name, out));
    const fitting = [...all.subarray(0, count)].filter((config) =>
      [Egl.redSize, Egl.greenSize, Egl.blueSize, Egl.alphaSize].every(
        (name, index) => attribute(config, name) === [red, green, blue, alpha][index].bits,
      ),
    );
    const config = fitting.find((one) => attribute(one, Egl.nativeVisualId) === visual) ?? fitting.at(0);
    if (!config) throw new Error(`no EGL config fits the visual 0x${visual.toString(16)}`);
    return config;
  }

  /** False if the surface's window has gone. */
  drawOn(surface: Pointer): boolean {
    if (surface !== this.surface && this.gl.eglMakeCurrent(this.display, surface, surface, this.context))
      this.surface = surface;
    return surface === this.surface;
  }

  destroySurface(surface: Pointer): void {
    if (surface === this.surface) this.drawOn(0n);
    this.gl.eglDestroySurface(this.display, surface);
  }

  /** The new texture is left bound. */
  createTexture(target: Gl): number {
    const { gl } = this;
    const texture = nameFrom((out) => gl.glGenTextures(1, out));
    gl.glBindTexture(target, texture);
    for (const axis of [Gl.wrapS, Gl.wrapT]) gl.glTexParameteri(target, axis, Gl.clampToEdge);
    return texture;
  }

  deleteTexture(texture: number): void {
    this.gl.glDeleteTextures(1, Uint32Array.of(texture));
  }

  failure(call: string): Error {
    return new Error(`${call} failed with EGL error 0x${this.gl.eglGetError().toString(16)}`);
  }

  private learn(extensions: string): void {
    for (const name of extensions.split(' ')) this.extensions.add(name);
  }

  private require(extension: string): void {
    if (!this.has(extension)) throw new Error(`no EGL driver has ${extension}`);
  }
}

/** The number that a call stores through its pointer, or 0. */
export function integerFrom(call: (out: Int32Array) => unknown): number {
  const out = new Int32Array(1);
  call(out);
  return out[0];
}

/** The name of an object that a `glGen…` call makes. */
export function nameFrom(call: (out: Uint32Array) => void): number {
  return integerFrom((out) => call(new Uint32Array(out.buffer)));
}
