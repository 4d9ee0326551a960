import type { ColorRepresentation } from '#shared/color-representation';
import {
  croppedPixelsOf,
  isShift,
  toBufferMatrix,
  upsideDown,
  withOrigin,
} from '#shared/geometry/buffer-mapping';
import { rectOfSize, type Rect, type Size } from '#shared/geometry/rect';
import { regionOf, type Region } from '#shared/geometry/region';
import type { Layer } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { Gl } from '../native/egl';
import { uncoveredBy, visiblePartsOf } from '../visibility';
import { chromaShiftOf, nothing, unchanged, yuvToRgb, type Rgba } from './colours';
import { nameFrom, type Gpu } from './gpu';
import { Program } from './shaders';
import { solidTexture, type Texture } from './texture';

type Look = Pick<Layer, 'area' | 'view' | 'smooth' | 'alpha' | 'color'>;

/** Indices into a box's left, top, right and bottom. */
const twoTriangles = [0, 1, 2, 1, 0, 3, 2, 1, 2, 3, 0, 3];

/** Blends layers with OpenGL ES. `area` is always the part of the scene that the whole target shows. */
export class GlComposer {
  private readonly programs = new Map<number, Program>();

  constructor(
    private readonly gpu: Gpu,
    private readonly textures: ReadonlyMap<Handle, Texture>,
  ) {
    const { gl } = gpu;
    const corners = nameFrom((out) => gl.glGenBuffers(1, out));
    gl.glBindBuffer(Gl.arrayBuffer, corners);
    gl.glVertexAttribPointer(0, 2, Gl.float, 0, 0, null);
    gl.glEnableVertexAttribArray(0);
    gl.glPixelStorei(Gl.unpackAlignment, 1);
    gl.glBlendFunc(Gl.one, Gl.oneMinusSourceAlpha);
    gl.glDisable(Gl.dither);
    // A driver that can't compile the shaders fails now, while another renderer can still be chosen.
    this.programFor(1, false);
  }

  compose(layers: readonly Layer[], region: Region, area: Rect, background: Rgba): void {
    const parts = visiblePartsOf(layers, region);
    this.gpu.gl.glViewport(0, 0, area.width, area.height);
    this.draw(solidTexture(background), null, uncoveredBy(parts, region), area, true);
    for (const { layer, region: visible, opaque } of parts)
      this.draw(this.textures.get(layer.surface) ?? solidTexture(nothing), layer, visible, area, opaque);
  }

  /** Fills the framebuffer, which is in X's memory and so has its top row first, with a buffer of the same size. */
  convert(texture: Texture, size: Size, color: ColorRepresentation): void {
    const area = rectOfSize(size);
    const view = upsideDown({ bufferSize: size, transform: 0, source: area });
    this.gpu.gl.glViewport(0, 0, size.width, size.height);
    this.draw(texture, { area, view, smooth: false, alpha: 1, color }, regionOf(area), area, true);
  }

  /** The picture as X's ARGB, top row first. */
  capture(layers: readonly Layer[], region: Region, area: Rect): Buffer {
    const { gpu } = this;
    const { gl } = gpu;
    const { width, height } = area;
    const texture = gpu.createTexture(Gl.texture2d);
    const framebuffer = nameFrom((out) => gl.glGenFramebuffers(1, out));
    gl.glTexImage2D(Gl.texture2d, 0, Gl.rgba, width, height, 0, Gl.rgba, Gl.unsignedByte, null);
    gl.glBindFramebuffer(Gl.framebuffer, framebuffer);
    gl.glFramebufferTexture2D(Gl.framebuffer, Gl.colourAttachment0, Gl.texture2d, texture, 0);
    this.compose(layers, region, area, nothing);
    const rgba = Buffer.alloc(width * height * 4);
    gl.glReadPixels(0, 0, width, height, Gl.rgba, Gl.unsignedByte, rgba);
    gl.glDeleteFramebuffers(1, Uint32Array.of(framebuffer));
    gpu.deleteTexture(texture);
    return toArgbFromTop(rgba, width);
  }

  private draw(texture: Texture, layer: Look | null, region: Region, area: Rect, replaces: boolean): void {
    if (region.length === 0) return;
    const { gl } = this.gpu;
    const { planes } = texture;
    const program = this.programFor(planes.length, planes.at(0)?.target === Gl.textureExternal);
    gl.glUseProgram(program.name);
    gl.glUniform2f(program.uniform('targetSize'), area.width, area.height);
    gl.glUniform4f(program.uniform('constant'), ...texture.constant);
    const alpha = layer?.alpha ?? 1;
    gl.glUniform4f(program.uniform('fade'), alpha, alpha, alpha, alpha);
    gl.glUniformMatrix4fv(
      program.uniform('toRgb'),
      1,
      0,
      layer && texture.isYuv ? yuvToRgb(layer.color) : unchanged,
    );
    if (layer && planes.length > 0) this.sample(program, texture, layer, area);
    if (replaces) gl.glDisable(Gl.blend);
    else gl.glEnable(Gl.blend);
    const corners = cornersOf(region, area);
    gl.glBufferData(Gl.arrayBuffer, corners.byteLength, corners, Gl.streamDraw);
    gl.glDrawArrays(Gl.triangles, 0, corners.length / 2);
    texture.used?.();
  }

  private sample(program: Program, { planes, yInverted }: Texture, layer: Look, area: Rect): void {
    const { gl } = this.gpu;
    const view = yInverted ? upsideDown(layer.view) : layer.view;
    const matrix = toBufferMatrix(view, layer.area);
    // OpenGL counts from the bottom left corner, upwards.
    const { xx, xy, x0, yx, yy, y0 } = withOrigin(
      matrix,
      area.x - layer.area.x,
      area.y + area.height - layer.area.y,
    );
    gl.glUniform3f(program.uniform('toBufferX'), xx, -xy, x0);
    gl.glUniform3f(program.uniform('toBufferY'), yx, -yy, y0);
    // Interpolation at the edge of a crop must not see the pixels beyond it.
    const { x, y, width, height } = croppedPixelsOf(view);
    gl.glUniform4f(program.uniform('crop'), x + 0.5, y + 0.5, x + width - 0.5, y + height - 0.5);
    const chromaShift = chromaShiftOf(layer.color);
    planes.forEach(({ target, name, extent, weights, across, down }, index) => {
      const filter = across * down > 1 || (layer.smooth && !isShift(matrix)) ? Gl.linear : Gl.nearest;
      gl.glActiveTexture(Gl.texture0 + index);
      gl.glBindTexture(target, name);
      gl.glTexParameteri(target, Gl.minifyingFilter, filter);
      gl.glTexParameteri(target, Gl.magnifyingFilter, filter);
      gl.glUniform2f(program.uniform(`extent${index}`), extent.width, extent.height);
      gl.glUniform2f(
        program.uniform(`shift${index}`),
        across > 1 ? chromaShift.x : 0,
        down > 1 ? chromaShift.y : 0,
      );
      gl.glUniformMatrix4fv(program.uniform(`weights${index}`), 1, 0, weights);
    });
  }

  private programFor(planeCount: number, external: boolean): Program {
    const key = planeCount * 2 + Number(external);
    const program = this.programs.get(key) ?? new Program(this.gpu.gl, planeCount, external);
    this.programs.set(key, program);
    return program;
  }
}

function cornersOf(region: Region, { x, y }: Rect): Float32Array {
  const corners = new Float32Array(region.length * 3);
  for (let at = 0; at < corners.length; at++) {
    const box = Math.floor(at / twoTriangles.length) * 4;
    corners[at] = region[box + twoTriangles[at % twoTriangles.length]] - (at % 2 ? y : x);
  }
  return corners;
}

function toArgbFromTop(rgba: Buffer, width: number): Buffer {
  const argb = Buffer.allocUnsafe(rgba.length);
  const stride = width * 4;
  for (let at = 0; at < argb.length; at += stride)
    rgba.copy(argb, at, rgba.length - at - stride, rgba.length - at);
  for (let at = 0; at < argb.length; at += 4) [argb[at], argb[at + 2]] = [argb[at + 2], argb[at]];
  return argb;
}
