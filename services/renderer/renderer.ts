import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { link as linkTo } from '#shared/actor/messaging';
import type { Point, Rect } from '#shared/geometry/rect';
import type { Region } from '#shared/geometry/region';
import { cursors, type Cursors } from '#shared/messages/cursors';
import { implicitModifier, type Dmabuf, type DmabufSupport } from '#shared/messages/dmabuf';
import {
  renderResults,
  type BufferStorage,
  type CompositorReports,
  type Frame,
  type Pacing,
  type PaneKind,
  type PaneRequests,
  type PaneState,
  type Rendering,
  type RenderResults,
} from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { choosePainter } from './choose-painter';
import type { Painter } from './painter';
import { Stage, type StageContext } from './stage';
import { XLink, type XListener } from './x/link';

/** Takes what surface, the bridge and X say, and hands it to the stage that it is about. */
export class Renderer implements Rendering, CompositorReports, XListener, StageContext {
  readonly link: XLink;
  readonly painter: Painter;
  readonly results: RenderResults;
  readonly cursors: Cursors;
  private readonly buffers = new Map<Handle, BufferStorage>();
  private readonly stages = new Map<number, Stage>();
  private readonly stagesByWindow = new Map<number, Stage>();

  constructor(readonly actor: Actor) {
    this.link = new XLink(actor);
    this.link.listener = this;
    this.painter = choosePainter(actor, this.link, () => this.reportReleases());
    this.results = linkTo(actor, renderResults);
    this.cursors = linkTo(actor, cursors);
    actor.gauge('buffers', () => this.buffers.size);
    actor.gauge('stages', () => this.stages.size);
    actor.gauge('panes', () => this.stagesByWindow.size);
    actor.onReplaced('input', () => this.stages.forEach((stage) => (stage.shownCursor = null)));
    this.results.rendererReady(
      this.painter.shmFormats,
      withModifiers(this.painter.dmabufSupport, actor.config.renderer.additionalModifiers),
    );
  }

  addPool(pool: Handle, fd: number): void {
    this.painter.addPool(pool, fd);
  }

  removePool(pool: Handle): void {
    this.painter.removePool(pool);
  }

  addDmabuf(image: number, dmabuf: Dmabuf): void {
    const { painter } = this;
    if (!painter.dmabufSupport) for (const { fd } of dmabuf.planes) closeSync(fd);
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
    this.painter.drop(surface);
  }

  setPacing(id: number, pacing: Pacing): void {
    const stage = this.stages.get(id) ?? new Stage(this, id);
    this.stages.set(id, stage);
    stage.clock.setPacing(pacing);
  }

  removeStage(id: number): void {
    this.stages.get(id)?.remove();
    this.stages.delete(id);
  }

  addPane(id: number, window: number, kind: PaneKind): void {
    const stage = this.stages.get(id);
    if (!stage) return;
    stage.addPane(window, kind);
    this.stagesByWindow.set(window, stage);
  }

  changePane(window: number, state: PaneState, requests: PaneRequests): void {
    this.stagesByWindow.get(window)?.panes.get(window)?.change(state, requests);
  }

  removePane(window: number): void {
    this.stagesByWindow.get(window)?.removePane(window);
    this.stagesByWindow.delete(window);
  }

  showAsCursor(id: number, surface: Handle, area: Rect, hotspot: Point): void {
    const stage = this.stages.get(id);
    if (stage) stage.cursor = { surface, area, hotspot };
  }

  frame(frame: Frame): void {
    const stage = this.stages.get(frame.stage);
    if (!stage) return;
    const layers = frame.layers ?? stage.layers;
    const changedPixels: Region[] = [];
    for (const update of frame.updates) {
      const storage = this.buffers.get(update.buffer);
      if (storage)
        changedPixels[update.layer] = this.painter.update(layers[update.layer].surface, storage, update);
    }
    stage.draw(frame, layers, changedPixels);
  }

  frameDrawn(window: number, data: readonly number[]): void {
    this.stagesByWindow.get(window)?.compositor?.frameDrawn(data);
  }

  frameTimings(window: number, data: readonly number[]): void {
    this.stagesByWindow.get(window)?.compositor?.frameTimings(data);
  }

  exposed(window: number, area: Rect, last: boolean): void {
    const stage = this.stagesByWindow.get(window);
    stage?.panes.get(window)?.expose(stage.layers, area, last);
    if (last) this.reportReleases();
  }

  refreshed(window: number, serial: number, microseconds: number, sequence: number): void {
    this.stagesByWindow.get(window)?.clock.presentRefreshed(serial, microseconds, sequence);
  }

  reportReleases(): void {
    const buffers = this.painter.finishFrame();
    if (buffers.length > 0) this.link.fence(() => this.results.released(buffers));
  }
}

/** Adds the user's modifiers, and the implicit one, to each format. */
function withModifiers(support: DmabufSupport | null, additional: readonly bigint[]): DmabufSupport | null {
  const formats = support?.formats.map(({ format, modifiers }) => ({
    format,
    modifiers: [...new Set([...modifiers, ...additional, implicitModifier])],
  }));
  return support && formats?.length ? { device: support.device, formats } : null;
}
