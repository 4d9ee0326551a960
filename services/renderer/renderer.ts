import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { link as linkTo } from '#shared/actor/messaging';
import type { Point, Rect } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import { cursors, type Cursors } from '#shared/messages/cursors';
import type { Dmabuf, DmabufFormats, DmabufSupport } from '#shared/messages/dmabuf';
import {
  renderResults,
  type BufferStorage,
  type CompositorReports,
  type Frame,
  type Pacing,
  type RenderWindowKind,
  type RenderWindowRequests,
  type RenderWindowState,
  type Rendering,
  type RenderResults,
} from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { choosePainter } from './choose-painter';
import { isClear } from './clear-buffer';
import { Monitors } from './clock/monitor';
import type { Painter, PainterListener } from './painter';
import { Scene, type SceneContext } from './scene';
import { closePlanes } from './x/dri3';
import { XLink } from './x/link';

/** Takes what surface and the bridge say, and hands it to the scene that it is about. */
export class Renderer implements Rendering, CompositorReports, PainterListener, SceneContext {
  readonly link: XLink;
  readonly painter: Painter;
  readonly monitors: Monitors;
  readonly results: RenderResults;
  readonly cursors: Cursors;
  readonly clearSurfaces = new Set<Handle>();
  /** Each pool's descriptor. */
  private readonly pools = new Map<Handle, number>();
  private readonly buffers = new Map<Handle, BufferStorage>();
  /** By scene. */
  private readonly scenes = new Map<number, Scene>();
  private readonly scenesByWindow = new Map<number, Scene>();

  constructor(readonly actor: Actor) {
    this.link = new XLink(actor);
    this.painter = choosePainter(actor, this.link, this);
    this.monitors = new Monitors(this.link);
    this.results = linkTo(actor, renderResults);
    this.cursors = linkTo(actor, cursors);
    actor.log.debug?.(`draws with ${this.painter.description}`);
    actor.gauge('buffers', () => this.buffers.size);
    actor.gauge('scenes', () => this.scenes.size);
    actor.gauge('windows', () => this.scenesByWindow.size);
    actor.gauge('monitors', () => this.monitors.count);
    actor.onReplaced('input', () => this.scenes.forEach((scene) => (scene.shownCursor = null)));
    this.dmabufSupportChanged();
  }

  addPool(pool: Handle, fd: number): void {
    this.pools.set(pool, fd);
    this.painter.addPool(pool, fd);
  }

  removePool(pool: Handle): void {
    const fd = this.pools.get(pool);
    this.painter.removePool(pool);
    this.pools.delete(pool);
    if (fd !== undefined) closeSync(fd);
  }

  addDmabuf(image: number, dmabuf: Dmabuf): void {
    const { painter } = this;
    if (!painter.dmabufSupport) closePlanes(dmabuf);
    this.results.imported(image, painter.dmabufSupport !== null && painter.addDmabuf(image, dmabuf));
  }

  removeDmabuf(image: number): void {
    this.painter.removeDmabuf(image);
  }

  addBuffer(buffer: Handle, storage: BufferStorage): void {
    this.buffers.set(buffer, storage);
  }

  removeBuffer(buffer: Handle): void {
    this.buffers.delete(buffer);
  }

  dropContent(surface: Handle): void {
    this.clearSurfaces.delete(surface);
    this.painter.drop(surface);
  }

  setPacing(id: number, pacing: Pacing): void {
    const scene = this.scenes.get(id);
    if (scene) scene.setPacing(pacing);
    else this.scenes.set(id, new Scene(this, id, pacing));
  }

  removeScene(id: number): void {
    this.scenes.get(id)?.remove();
    this.scenes.delete(id);
  }

  addWindow(id: number, window: number, kind: RenderWindowKind): void {
    const scene = this.scenes.get(id);
    if (!scene) return;
    scene.addWindow(window, kind);
    this.scenesByWindow.set(window, scene);
  }

  changeWindow(window: number, state: RenderWindowState, requests: RenderWindowRequests): void {
    this.scenesByWindow.get(window)?.renderWindows.get(window)?.change(state, requests);
  }

  removeWindow(window: number): void {
    this.scenesByWindow.get(window)?.removeWindow(window);
    this.scenesByWindow.delete(window);
  }

  showAsCursor(id: number, surface: Handle, area: Rect, hotspot: Point): void {
    const scene = this.scenes.get(id);
    if (scene) scene.cursor = { surface, area, hotspot };
  }

  frame(frame: Frame): void {
    const scene = this.scenes.get(frame.scene);
    if (!scene) return;
    const layers = frame.layers ?? scene.layers;
    const changedPixels: Region[] = [];
    for (const update of frame.updates) {
      const storage = this.buffers.get(update.buffer);
      if (!storage) continue;
      const layer = layers[update.layer];
      if (isClear(storage, this.pools)) this.clearSurfaces.add(layer.surface);
      else this.clearSurfaces.delete(layer.surface);
      changedPixels[update.layer] = this.painter.update(layer, storage, update);
    }
    for (const layer of frame.layers ?? []) this.painter.reinterpret?.(layer);
    scene.draw(frame, layers, changedPixels);
  }

  frameDrawn(window: number, data: readonly number[]): void {
    this.scenesByWindow.get(window)?.compositor?.frameDrawn(data);
  }

  frameTimings(window: number, data: readonly number[]): void {
    this.scenesByWindow.get(window)?.compositor?.frameTimings(data);
  }

  reportReleases(): void {
    const buffers = this.painter.finishFrame();
    if (buffers.length > 0) this.link.roundTrip(() => this.results.released(buffers));
  }

  dmabufSupportChanged(): void {
    const { shmFormats, dmabufSupport } = this.painter;
    const { additionalModifiers } = this.actor.config.renderer;
    this.results.rendererReady(
      shmFormats,
      dmabufSupport && withModifiers(dmabufSupport, additionalModifiers),
    );
  }
}

/** Adds the user's modifiers to each format. */
function withModifiers(support: DmabufSupport, additional: readonly bigint[]): DmabufSupport {
  const add = (formats: DmabufFormats): DmabufFormats =>
    formats.map(({ format, modifiers }) => ({ format, modifiers: [...modifiers, ...additional] }));
  return { ...support, preferred: add(support.preferred), others: add(support.others) };
}
