import type { Actor } from '#shared/actor/actor';
import { samePoint, sameRect, type Point, type Rect } from '#shared/geometry/rect';
import { regionOf, type Region } from '#shared/geometry/region';
import type { Cursors } from '#shared/messages/cursors';
import type { Frame, Layer, PaneKind, RenderResults } from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { CompositorSync } from './clock/compositor-sync';
import { FrameClock } from './clock/frame-clock';
import { SyncCounters } from './clock/sync-counters';
import type { Painter } from './painter';
import { Pane } from './pane';
import { damageBetween } from './scene';
import type { XLink } from './x/link';

const presentCompleteMask = 2;

export interface StageContext {
  readonly actor: Actor;
  readonly link: XLink;
  readonly painter: Painter;
  readonly results: RenderResults;
  readonly cursors: Cursors;
  /** For painting outside a frame, which may free buffers. */
  reportReleases(): void;
}

export interface CursorSpec {
  readonly surface: Handle;
  readonly area: Rect;
  readonly hotspot: Point;
}

/** One surface tree's frames: the windows or the cursor that show them, and their clock. */
export class Stage {
  readonly clock: FrameClock;
  readonly panes = new Map<number, Pane>();
  layers: readonly Layer[] = [];
  cursor: CursorSpec | null = null;
  compositor: CompositorSync | null = null;
  private managed: { readonly pane: Pane; readonly counters: SyncCounters } | null = null;
  /** Null makes the next frame hand over a cursor, whether or not it has changed. */
  shownCursor: CursorSpec | null = null;
  private removed = false;

  constructor(
    private readonly context: StageContext,
    id: number,
  ) {
    this.clock = new FrameClock(context.actor, context.link, id, context.results);
  }

  addPane(window: number, { visual, managed }: PaneKind): void {
    const { actor, link, painter } = this.context;
    const pane = new Pane(link, window, painter.openCanvas(window, visual));
    this.panes.set(window, pane);
    if (link.present && this.clock.window === 0) {
      link.xcb.present_select_input(link.xcb.generateId(), window, presentCompleteMask);
      this.clock.window = window;
    }
    if (!managed || !link.hasSync) return;
    const counters = new SyncCounters(link, window, actor.config.frameSynchronization);
    this.managed = { pane, counters };
    if (!counters.extended) return;
    this.compositor = new CompositorSync(actor, counters, this.clock, (region) => {
      pane.repaint(this.layers, region);
      this.context.reportReleases();
    });
  }

  removePane(window: number): void {
    const pane = this.panes.get(window);
    pane?.close();
    this.panes.delete(window);
    if (this.clock.window === window) this.clock.window = 0;
    if (pane !== this.managed?.pane) return;
    this.compositor?.destroy();
    this.managed?.counters.destroy();
    this.managed = this.compositor = null;
  }

  /** `changedPixels` has the damage of each layer's buffer. */
  draw(
    { stage, number, updates, mayTear, awaited }: Frame,
    layers: readonly Layer[],
    changedPixels: readonly Region[],
  ): void {
    const { link, painter, results } = this.context;
    const { compositorReports, hidden } = this.clock.pacing;
    const damage = damageBetween(this.layers, layers, changedPixels);
    const change = this.managed?.pane.next;
    const answer = change?.requests.answer;
    const marks =
      answer?.extended === true || (compositorReports && !hidden && (damage.length > 0 || Boolean(change)));
    const compositor = marks ? this.compositor : null;
    this.layers = layers;

    const toDraw =
      compositor?.begin(mayTear, damage, change ? regionOf(change.state.area) : undefined) ?? damage;
    for (const pane of this.panes.values()) pane.show(layers, toDraw, mayTear);
    this.drawCursor(damage);
    const open =
      compositor?.end(
        number,
        answer?.extended ? answer : undefined,
        layers.length > 1 && !mayTear && !change,
      ) ?? false;
    if (answer && !answer.extended) this.managed?.counters.answerBasic(answer);

    const released = painter.finishFrame();
    const report = (): void => {
      results.drawn(stage, number, open, released);
      if (!this.removed) this.clock.frameDrawn(number, compositor !== null && compositorReports);
    };
    const canWait = !awaited && !compositor && !updates.some(({ buffer }) => released.includes(buffer));
    this.clock.hastenReport();
    if (!canWait || !this.clock.reportAtRefresh(report)) link.fence(report);
  }

  remove(): void {
    const { shownCursor } = this;
    this.removed = true;
    this.clock.stop();
    if (shownCursor) this.context.link.fence(() => this.context.cursors.imageChanged(shownCursor.surface, 0));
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
    link.fence(() => cursors.imageChanged(cursor.surface, xCursor));
    this.shownCursor = cursor;
  }
}
