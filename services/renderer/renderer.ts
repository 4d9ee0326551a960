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
  type Layer,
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

/** What waits, in order, until a scene's pixels have gone through a slow link. Other scenes go on meanwhile. */
interface Backlog {
  /** Those of its newest frame. */
  layers: readonly Layer[];
  readonly tasks: (() => void)[];
  /** The surfaces that have lost their buffer, but that a waiting frame shows. */
  readonly dropped: Set<Handle>;
}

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
  /** For the scenes whose pixels are still on their way to X. */
  private readonly backlogs = new Map<Scene, Backlog>();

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

  learnDmabufFormats(): void {
    this.painter.learnDmabufFormats?.();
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
    const backlog = [...this.backlogs.values()].find(({ layers }) =>
      layers.some((layer) => layer.surface === surface),
    );
    if (backlog) backlog.dropped.add(surface);
    else this.painter.drop(surface);
  }

  setPacing(id: number, pacing: Pacing): void {
    const scene = this.scenes.get(id);
    if (scene) scene.setPacing(pacing);
    else this.scenes.set(id, new Scene(this, id, pacing));
  }

  removeScene(id: number): void {
    const scene = this.scenes.get(id);
    if (!scene) return;
    this.finishBacklog(scene);
    scene.remove();
    this.scenes.delete(id);
  }

  addWindow(id: number, window: number, kind: RenderWindowKind): void {
    const scene = this.scenes.get(id);
    if (!scene) return;
    scene.addWindow(window, kind);
    this.scenesByWindow.set(window, scene);
  }

  changeWindow(window: number, state: RenderWindowState, requests: RenderWindowRequests): void {
    const scene = this.scenesByWindow.get(window);
    if (scene) this.inOrder(scene, () => scene.renderWindows.get(window)?.change(state, requests));
  }

  removeWindow(window: number): void {
    this.scenesByWindow.get(window)?.removeWindow(window);
    this.scenesByWindow.delete(window);
  }

  showAsCursor(id: number, surface: Handle, area: Rect, hotspot: Point): void {
    const scene = this.scenes.get(id);
    if (scene) this.inOrder(scene, () => (scene.cursor = { surface, area, hotspot }));
  }

  frame(frame: Frame): void {
    const scene = this.scenes.get(frame.scene);
    if (!scene) return;
    const layers = frame.layers ?? this.backlogs.get(scene)?.layers ?? scene.layers;
    const changedPixels: Region[] = [];
    for (const update of frame.updates) {
      const storage = this.buffers.get(update.buffer);
      if (!storage) continue;
      const layer = layers[update.layer];
      if (this.backlogs.size > 0) this.dropNow(layer.surface);
      if (isClear(storage, this.pools)) this.clearSurfaces.add(layer.surface);
      else this.clearSurfaces.delete(layer.surface);
      changedPixels[update.layer] = this.painter.update(layer, storage, update);
    }
    for (const layer of frame.layers ?? []) this.painter.reinterpret?.(layer);
    if (!this.backlogs.has(scene) && !this.painter.isUploading?.(layers))
      return scene.draw(frame, layers, changedPixels);
    const backlog = this.backlogs.get(scene) ?? { layers, tasks: [], dropped: new Set() };
    this.backlogs.set(scene, backlog);
    backlog.layers = layers;
    backlog.tasks.push(() => scene.draw(frame, layers, changedPixels));
    this.uploaded();
  }

  uploaded(): void {
    for (const [scene, { layers }] of this.backlogs)
      if (!this.painter.isUploading?.(layers)) this.finishBacklog(scene);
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

  release(buffer: Handle): void {
    this.results.released([buffer]);
  }

  dmabufSupportChanged(): void {
    const { shmFormats, dmabufSupport } = this.painter;
    const { additionalModifiers } = this.actor.config.renderer;
    this.results.rendererReady(
      shmFormats,
      dmabufSupport && withModifiers(dmabufSupport, additionalModifiers),
    );
  }

  private inOrder(scene: Scene, task: () => void): void {
    const backlog = this.backlogs.get(scene);
    if (backlog) backlog.tasks.push(task);
    else task();
  }

  private finishBacklog(scene: Scene): void {
    const backlog = this.backlogs.get(scene);
    if (!backlog) return;
    this.backlogs.delete(scene);
    for (const task of backlog.tasks) task();
    for (const surface of backlog.dropped) this.painter.drop(surface);
  }

  /** A surface that has a new buffer starts afresh. */
  private dropNow(surface: Handle): void {
    for (const { dropped } of this.backlogs.values()) if (dropped.delete(surface)) this.painter.drop(surface);
  }
}

/** Adds the user's modifiers to each format. */
function withModifiers(support: DmabufSupport, additional: readonly bigint[]): DmabufSupport {
  const add = (formats: DmabufFormats): DmabufFormats =>
    formats.map(({ format, modifiers }) => ({ format, modifiers: [...modifiers, ...additional] }));
  return { ...support, preferred: add(support.preferred), others: add(support.others) };
}
