// The converter's process, which holds the graphics driver. It answers the renderer's calls in turn, and ends with their socket.
import { closeSync } from 'node:fs';
import type { ColorRepresentation } from '#shared/color-representation';
import type { Size } from '#shared/geometry/rect';
import { messageOf } from '#shared/log';
import type { Dmabuf } from '#shared/messages/dmabuf';
import { planeSizesOf } from '#shared/pixel-formats';
import { GlComposer } from '../egl/composer';
import { DmabufImage, importableFormats } from '../egl/dmabuf-image';
import { Gpu } from '../egl/gpu';
import { RenderTarget } from '../egl/render-target';
import { Gl } from '../native/egl';
import { childsFd, receive, send, type Drawing, type Greeting, type Request } from './calls';

class GlDrawing implements Drawing {
  private readonly composer: GlComposer;
  private readonly sources = new Map<number, DmabufImage>();
  private readonly targets = new Map<number, RenderTarget>();

  constructor(private readonly gpu: Gpu) {
    this.composer = new GlComposer(gpu, new Map());
  }

  addSource(id: number, dmabuf: Dmabuf): boolean {
    const source = DmabufImage.import(this.gpu, dmabuf);
    if (source) this.sources.set(id, source);
    return source !== null;
  }

  addTarget(id: number, dmabuf: Dmabuf): boolean {
    const target = RenderTarget.of(this.gpu, dmabuf);
    if (target) this.targets.set(id, target);
    return target !== null;
  }

  convert(sourceId: number, targetId: number, size: Size, color: ColorRepresentation): boolean {
    const [source, target] = [this.sources.get(sourceId), this.targets.get(targetId)];
    if (!source || !target) return false;
    source.refresh();
    target.bind();
    this.composer.convert(source, size, color);
    // NVIDIA's driver and the software ones leave no fence on a dma-buf for X to wait for.
    this.gpu.gl.glFinish();
    return true;
  }

  remove(id: number): boolean {
    (this.sources.get(id) ?? this.targets.get(id))?.free();
    return this.sources.delete(id) || this.targets.delete(id);
  }
}

function start(): Drawing | null {
  try {
    const gpu = Gpu.onDevice(() => childsFd.device);
    const all = importableFormats(gpu);
    if (!all) throw new Error('the driver imports no dma-bufs');
    // Only a buffer whose layout we know can be checked before a software driver reads past its end.
    const formats = all.filter(({ format }) => planeSizesOf({ format, width: 1, height: 1 }));
    const drawing = new GlDrawing(gpu);
    send(childsFd.socket, { formats, driver: gpu.gl.glGetString(Gl.renderer) } satisfies Greeting);
    return drawing;
  } catch (error) {
    send(childsFd.socket, { problem: messageOf(error) } satisfies Greeting);
    return null;
  }
}

function answer(drawing: Drawing, request: Request, fds: readonly number[]): boolean {
  if (request[0] === 'remove') return drawing.remove(request[1]);
  if (request[0] === 'convert') return drawing.convert(request[1], request[2], request[3], request[4]);
  const [method, id, dmabuf] = request;
  const planes = dmabuf.planes.map((plane, index) => ({ ...plane, fd: fds[index] }));
  return drawing[method](id, { ...dmabuf, planes });
}

const drawing = start();
for (const fds: number[] = []; drawing;) {
  const request = receive<Request>(childsFd.socket, -1, fds);
  if (!request) break;
  send(childsFd.socket, answer(drawing, request, fds));
  for (const fd of fds.splice(0)) closeSync(fd);
}
