import { samePoint, sameRect, type Point, type Rect } from '#shared/geometry/rect';
import { regionOf, type Region } from '#shared/geometry/region';
import type { Cursors } from '#shared/messages/cursors';
import type { Frame, Layer, Pacing, RenderWindowKind } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { CompositorSync } from './clock/compositor-sync';
import { Pacer, type PacerContext } from './clock/pacer';
import { SyncCounters } from './clock/sync-counters';
import { atOnce, RenderWindow, type RenderWindowContext, type Schedule } from './render-window';
import { Slicer } from './slicer';
import { damageBetween } from './visibility';

export interface SceneContext extends PacerContext, RenderWindowContext {
  readonly cursors: Cursors;
}

export interface CursorSpec {
  readonly surface: Handle;
  readonly area: Rect;
  readonly hotspot: Point;
}

/** What the renderer has of one scene: its layers, the windows or the cursor that show them, and their clock. */
export class Scene {
  readonly pacer: Pacer;
  /** The first is the main one. */
  readonly renderWindows = new Map<number, RenderWindow>();
  layers: readonly Layer[] = [];
  cursor: CursorSpec | null = null;
  compositor: CompositorSync | null = null;
  private readonly slicer: Slicer;
  private managed: { readonly renderWindow: RenderWindow; readonly counters: SyncCounters } | null = null;
  /** Null makes the next frame hand over a cursor, whether or not it has changed. */
  shownCursor: CursorSpec | null = null;

  constructor(
    private readonly context: SceneContext,
    id: number,
    pacing: Pacing,
  ) {
    this.pacer = new Pacer(context, id, pacing);
    this.slicer = new Slicer(context.link);
  }

  addWindow(window: number, kind: RenderWindowKind): void {
    const { actor, link } = this.context;
    const renderWindow = new RenderWindow(this.context, window, kind, this.slicer);
    this.renderWindows.set(window, renderWindow);
    if (!kind.managed || !link.hasSync) return;
    const counters = new SyncCounters(link, window, actor.config.frameSynchronization);
    this.managed = { renderWindow, counters };
    if (counters.extended)
      this.compositor = new CompositorSync(actor, counters, this.pacer, (region) =>
        renderWindow.repaint(region),
      );
  }

  removeWindow(window: number): void {
    const renderWindow = this.renderWindows.get(window);
    renderWindow?.close();
    this.renderWindows.delete(window);
    if (renderWindow !== this.managed?.renderWindow) return;
    this.compositor?.destroy();
    this.managed?.counters.destroy();
    this.managed = this.compositor = null;
  }

  setPacing(pacing: Pacing): void {
    if (this.pacer.pacing.hidden && !pacing.hidden) this.managed?.renderWindow.announceInputShape();
    this.pacer.setPacing(pacing);
  }

  /** `changedPixels` has the damage of each layer's buffer. */
  draw(frame: Frame, layers: readonly Layer[], changedPixels: readonly Region[]): void {
    const { scene, number, updates, mayTear, awaited } = frame;
    const { painter, results } = this.context;
    const { compositorReports, hidden } = this.pacer.pacing;
    const [main] = this.renderWindows.values() as Iterable<RenderWindow | undefined>;
    const damage = damageBetween(this.layers, layers, changedPixels);
    const schedule = main && damage.length > 0 ? this.scheduleOf(frame, main) : atOnce;
    const change = this.managed?.renderWindow.next;
    const answer = change?.requests.answer;
    const reportable = compositorReports && !hidden && schedule.timing === 'now';
    const marks = answer?.extended === true || (reportable && (damage.length > 0 || Boolean(change)));
    const compositor = marks ? this.compositor : null;
    this.layers = layers;

    const toDraw =
      compositor?.begin(mayTear, damage, change ? regionOf(change.state.area) : undefined) ?? damage;
    const completes = main?.show(layers, toDraw, schedule) ?? false;
    for (const renderWindow of this.renderWindows.values())
      if (renderWindow !== main) renderWindow.show(layers, toDraw, atOnce);
    this.drawCursor(damage);
    const piecemeal = layers.length > 1 && !mayTear && !change;
    const open = compositor?.end(number, answer?.extended ? answer : undefined, piecemeal) ?? false;
    if (answer && !answer.extended) this.managed?.counters.answerBasic(answer);

    const released = painter.finishFrame();
    const queued = completes && schedule.timing === 'atRefresh';
    const route = queued ? 'pixmap' : compositor && compositorReports ? 'compositor' : 'copy';
    const needsBuffer = updates.some(({ buffer }) => released.includes(buffer));
    const waitsFor = awaited ? 'drawing' : needsBuffer ? 'release' : 'callback';
    const report = (): void => results.drawn(scene, number, open, released);
    this.slicer.afterwards(() => this.pacer.submitted(number, route, waitsFor, report));
  }

  remove(): void {
    const { shownCursor } = this;
    for (const renderWindow of this.renderWindows.values()) this.slicer.forget(renderWindow);
    this.pacer.stop();
    if (shownCursor)
      this.context.link.roundTrip(() => this.context.cursors.imageChanged(shownCursor.surface, 0));
  }

  private scheduleOf({ number, mayTear }: Frame, main: RenderWindow): Schedule {
    const { pacer } = this;
    const timing = pacer.timingOf(number, main.fullscreen, mayTear);
    if (main.changesOutline) pacer.interruptAnimation();
    if (timing === 'now' || main.changesOutline) return atOnce;
    return {
      timing,
      completed: (completion, clientsBuffer) =>
        pacer.pixmapCompleted(number, timing, completion, clientsBuffer),
    };
  }

  private drawCursor(damage: Region): void {
    const { cursor, shownCursor: shown } = this;
    if (
      !cursor ||
      (shown &&
        damage.length === 0 &&
        sameRect(shown.area, cursor.area) &&
        samePoint(shown.hotspot, cursor.hotspot))
    )
      return;
    const { link, painter, cursors } = this.context;
    const xCursor = painter.createCursor(this.layers, cursor.area, cursor.hotspot);
    // Input has a connection of its own, on which the cursor exists only once ours has been served.
    link.roundTrip(() => cursors.imageChanged(cursor.surface, xCursor));
    this.shownCursor = cursor;
  }
}
