import { report } from '#shared/actor/reports';
import { loadAddon } from '#shared/native/load-addon';
import type { SharedConnection } from './xcb';

/** An EGL object. 0 is none. */
export type Pointer = bigint;

/** The functions are the libraries' own. One throws for an array that is too short, or a name that doesn't end in a zero byte. */
// prettier-ignore
export interface EglLibrary {
  /** Once for each thread. The display ends with the thread. */
  openXcbDisplay(connection: SharedConnection, screen: number): Pointer;
  /** Instead of that. It takes `fd`, which is a GPU's. */
  openGbmDisplay(fd: number): Pointer;
  shaderSource(shader: number, text: string): void;
  /** Of the display's device, or empty. It needs `EGL_EXT_device_query`. */
  renderNode(): string;

  eglGetError(): number;
  eglInitialize(display: Pointer, major: null, minor: null): number;
  eglQueryString(display: Pointer, name: number): string;
  eglChooseConfig(display: Pointer, attributes: Int32Array, configs: BigUint64Array, room: number, count: Int32Array): number;
  eglGetConfigAttrib(display: Pointer, config: Pointer, name: number, value: Int32Array): number;
  eglCreateContext(display: Pointer, config: Pointer, shared: Pointer, attributes: Int32Array): Pointer;
  eglCreatePlatformWindowSurfaceEXT(display: Pointer, config: Pointer, window: Uint32Array, attributes: null): Pointer;
  eglDestroySurface(display: Pointer, surface: Pointer): number;
  eglQuerySurface(display: Pointer, surface: Pointer, name: number, value: Int32Array): number;
  eglMakeCurrent(display: Pointer, draw: Pointer, read: Pointer, context: Pointer): number;
  eglSwapInterval(display: Pointer, refreshes: number): number;
  eglSwapBuffers(display: Pointer, surface: Pointer): number;
  eglSwapBuffersWithDamageKHR(display: Pointer, surface: Pointer, rectangles: Int32Array, count: number): number;
  eglSwapBuffersWithDamageEXT(display: Pointer, surface: Pointer, rectangles: Int32Array, count: number): number;
  eglCreateSyncKHR(display: Pointer, type: number, attributes: null): Pointer;
  eglClientWaitSyncKHR(display: Pointer, sync: Pointer, flags: number, nanoseconds: number): number;
  eglDestroySyncKHR(display: Pointer, sync: Pointer): number;
  eglCreateImageKHR(display: Pointer, context: Pointer, target: number, buffer: null, attributes: Int32Array): Pointer;
  eglDestroyImageKHR(display: Pointer, image: Pointer): number;
  eglQueryDmaBufFormatsEXT(display: Pointer, room: number, formats: Uint32Array | null, count: Int32Array): number;
  eglQueryDmaBufModifiersEXT(display: Pointer, format: number, room: number, modifiers: BigUint64Array | null, externalOnly: null, count: Int32Array): number;

  glGetString(name: number): string;
  glGetError(): number;
  glFinish(): void;
  glEnable(capability: number): void;
  glDisable(capability: number): void;
  glBlendFunc(source: number, destination: number): void;
  glViewport(x: number, y: number, width: number, height: number): void;
  glPixelStorei(name: number, value: number): void;
  glCreateShader(type: number): number;
  glCompileShader(shader: number): void;
  glDeleteShader(shader: number): void;
  glCreateProgram(): number;
  glAttachShader(program: number, shader: number): void;
  glBindAttribLocation(program: number, index: number, name: Buffer): void;
  glLinkProgram(program: number): void;
  glGetProgramiv(program: number, name: number, value: Int32Array): void;
  glGetProgramInfoLog(program: number, room: number, length: Int32Array, text: Buffer): void;
  glUseProgram(program: number): void;
  glGetUniformLocation(program: number, name: Buffer): number;
  glUniform1i(location: number, value: number): void;
  glUniform2f(location: number, x: number, y: number): void;
  glUniform3f(location: number, x: number, y: number, z: number): void;
  glUniform4f(location: number, x: number, y: number, z: number, w: number): void;
  glUniformMatrix4fv(location: number, count: 1, transpose: 0, columns: Float32Array): void;
  glGenBuffers(count: 1, names: Uint32Array): void;
  glBindBuffer(target: number, buffer: number): void;
  glBufferData(target: number, byteCount: number, data: Float32Array, usage: number): void;
  glEnableVertexAttribArray(index: number): void;
  glVertexAttribPointer(index: number, size: number, type: number, normalized: 0, stride: 0, offset: null): void;
  glDrawArrays(mode: number, first: number, count: number): void;
  glGenTextures(count: 1, names: Uint32Array): void;
  glDeleteTextures(count: 1, names: Uint32Array): void;
  glActiveTexture(unit: number): void;
  glBindTexture(target: number, texture: number): void;
  glTexParameteri(target: number, name: number, value: number): void;
  glTexImage2D(target: number, level: 0, storedAs: number, width: number, height: number, border: 0, format: number, type: number, pixels: null): void;
  glTexSubImage2D(target: number, level: 0, x: number, y: number, width: number, height: number, format: number, type: number, pixels: Uint8Array): void;
  glEGLImageTargetTexture2DOES(target: number, image: Pointer): void;
  glGenFramebuffers(count: 1, names: Uint32Array): void;
  glDeleteFramebuffers(count: 1, names: Uint32Array): void;
  glBindFramebuffer(target: number, framebuffer: number): void;
  glFramebufferTexture2D(target: number, attachment: number, textureTarget: number, texture: number, level: 0): void;
  glCheckFramebufferStatus(target: number): number;
  glReadPixels(x: number, y: number, width: number, height: number, format: number, type: number, pixels: Buffer): void;
}

/** The constants that we use, without their `EGL_`. */
export enum Egl {
  syncFlushCommands = 0x1,
  alphaSize = 0x3021,
  blueSize = 0x3022,
  greenSize = 0x3023,
  redSize = 0x3024,
  nativeVisualId = 0x302e,
  surfaceType = 0x3033,
  none = 0x3038,
  renderableType = 0x3040,
  extensions = 0x3055,
  height = 0x3056,
  width = 0x3057,
  contextClientVersion = 0x3098,
  syncFence = 0x30f9,
  bufferAge = 0x313d,
  linuxDmaBuf = 0x3270,
  linuxDrmFourcc = 0x3271,
}

/** And those without their `GL_`. */
export enum Gl {
  one = 1,
  triangles = 4,
  oneMinusSourceAlpha = 0x303,
  dither = 0xbd0,
  blend = 0xbe2,
  unpackAlignment = 0xcf5,
  texture2d = 0xde1,
  unsignedByte = 0x1401,
  float = 0x1406,
  rgba = 0x1908,
  luminance = 0x1909,
  luminanceAlpha = 0x190a,
  renderer = 0x1f01,
  extensions = 0x1f03,
  nearest = 0x2600,
  linear = 0x2601,
  magnifyingFilter = 0x2800,
  minifyingFilter = 0x2801,
  wrapS = 0x2802,
  wrapT = 0x2803,
  clampToEdge = 0x812f,
  texture0 = 0x84c0,
  arrayBuffer = 0x8892,
  streamDraw = 0x88e0,
  fragmentShader = 0x8b30,
  vertexShader = 0x8b31,
  linkStatus = 0x8b82,
  framebufferComplete = 0x8cd5,
  colourAttachment0 = 0x8ce0,
  framebuffer = 0x8d40,
  textureExternal = 0x8d65,
}

/** Only this loads libEGL. */
export function loadEgl(): EglLibrary {
  report({ type: 'loadsDriver' });
  return loadAddon<EglLibrary>('egl');
}
