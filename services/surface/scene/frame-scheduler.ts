import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds, nowMilliseconds } from '#shared/clock';
import { empty } from '#shared/lists';
import type { ContentUpdate, Presentation, Rendering } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import type { ClientId } from '#shared/wire/ref';
import type { CommitListener } from '../core/commit';
import type { Surface, TreeListener } from '../core/surface';
import { layoutSteps } from '../core/workload';
import type { ScreenState } from '../outputs/screen-state';
import type { Scales } from '../outputs/scales';
import { FrameQueue, type FrameCallback } from './frame-queue';
import { SceneCost } from './scene-cost';
import { layerOf, treeOf, type Tree } from './tree';

/** Half of what Qt waits for a frame callback. */
const lateMicroseconds = 50_000;
/** After this long, a reported refresh says too little of when the next ones are. */
const phaseMicroseconds = 1e6;
/** Keeps a timed commit clear of the refresh before its own. */
const marginMicroseconds = 1000;

export interface SceneContext {
  readonly actor: Actor;
  readonly screen: ScreenState;
  readonly scales: Scales;
  readonly renderer: Rendering;
  /** By the number that the renderer knows them by. */
  readonly scenes: Map<number, FrameScheduler>;
  nextId(): number;
}

/** The tree has changed since it was laid out, has no window to be drawn in yet, or is ready. */
type LayoutState =
  | { readonly is: 'stale' }
  | { readonly is: 'windowless' }
  | { readonly is: 'ready'; readonly tree: Tree; layersSent: boolean };

const stale: LayoutState = { is: 'stale' };
const discard = (listener: CommitListener): void => listener.discarded();

/**
 * Turns a surface tree into the frames of one of the renderer's scenes. While `FrameQueue` holds a frame back, commits
 * pile up in the surfaces, where the newest wins.
 */
export class FrameScheduler implements TreeListener {
  readonly id: number;
  monitor: Monitor;
  private readonly queue = new FrameQueue<CommitListener>(() => Math.floor(nowMilliseconds()) >>> 0);
  private readonly stopFollowingScales: () => void;
  private readonly cost: SceneCost;
  private layout = stale;
  private updateIsDue = false;
  /** Null while the user can see the frames. */
  private hiddenSince: number | null = null;
  private announcedPacing = '';
  private lastPresentation: Presentation | null = null;

  /** `layOut` hears of each change to a mapped tree, and returns whether there is anywhere to draw yet. */
  constructor(
    private readonly context: SceneContext,
    private readonly root: Surface,
    private readonly layOut: (tree: Tree) => boolean,
  ) {
    this.id = context.nextId();
    this.monitor = context.screen.monitors[0];
    this.cost = new SceneCost(root.client);
    this.stopFollowingScales = context.scales.watch(root, () => this.redrawNow());
    context.scenes.set(this.id, this);
    root.treeListener = this;
    this.pace(this.monitor, false);
  }

  get client(): ClientId {
    return this.root.clientId;
  }

  /** X pixels per surface unit. */
  get scale(): number {
    return this.context.scales.of(this.root);
  }

  /** Whether frame callbacks are overdue because nobody can see the frames. */
  get owesLateCallbacks(): boolean {
    const late = this.hiddenSince !== null && nowMicroseconds() - this.hiddenSince > lateMicroseconds;
    return late && this.queue.listenersOfOwedFrame !== undefined;
  }

  /** Runs `then`, maybe more than once, when the frames that are out have had their callbacks. */
  afterCallbacks(then: () => void): void {
    const listeners = this.queue.listenersOfOwedFrame;
    if (listeners) listeners.push({ superseded: () => false, refreshed: then, discarded: then });
    else then();
  }

  treeChanged(): void {
    this.layout = stale;
    this.pixelsChanged();
  }

  pixelsChanged(): void {
    if (!this.updateIsDue) this.context.actor.defer(this.update);
    this.updateIsDue = true;
  }

  deadlineFor(time: number): number {
    const { microseconds: shown = 0, refreshNanoseconds = 0 } = this.lastPresentation ?? {};
    if (!refreshNanoseconds || time - shown > phaseMicroseconds) return time;
    const period = refreshNanoseconds / 1000;
    return Math.min(time, shown + (Math.ceil((time - shown) / period) - 1) * period + marginMicroseconds);
  }

  /** Lays out and draws again without waiting for a refresh. `then` runs once X has the result. */
  redrawNow(then?: () => void): void {
    this.queue.requestUrgently(then);
    this.treeChanged();
  }

  /** During `layOut`: the frame that follows must not wait for a refresh. `then` runs once X has it. */
  sendThisFrameAtOnce(then: () => void): void {
    this.queue.requestUrgently(then);
  }

  pace(monitor: Monitor, hidden: boolean): void {
    const { screen, actor, renderer } = this.context;
    const { composited } = screen;
    this.monitor = monitor;
    this.hiddenSince = hidden ? (this.hiddenSince ?? nowMicroseconds()) : null;
    const compositorReports =
      actor.config.frameSynchronization && composited && screen.supports('_NET_WM_FRAME_DRAWN');
    const pacing = {
      monitor: monitor.area,
      refresh: monitor.mode.refresh,
      hidden,
      composited,
      compositorReports,
    };
    if (JSON.stringify(pacing) !== this.announcedPacing) renderer.setPacing(this.id, pacing);
    this.announcedPacing = JSON.stringify(pacing);
  }

  drawn(number: number, open: boolean): void {
    this.queue.drawn(number, open);
    this.sendIfDue(false);
  }

  refreshed(number: number): void {
    this.queue.refreshed(number);
    this.sendIfDue(this.hiddenSince === null);
  }

  presented(number: number, presentation: Presentation | null): void {
    this.lastPresentation = presentation;
    this.queue.presented(
      number,
      presentation ? (listener) => listener.presented?.(presentation, this.monitor) : discard,
    );
  }

  rendererReplaced(): void {
    this.queue.lose(discard);
    this.announcedPacing = '';
    this.pace(this.monitor, this.hiddenSince !== null);
    this.treeChanged();
  }

  destroy(): void {
    for (const { surface } of treeOf(this.root).surfaces) surface.content.discardListeners();
    this.queue.lose(discard);
    this.layout = stale;
    this.stopFollowingScales();
    this.cost.release();
    this.root.treeListener = null;
    this.context.scenes.delete(this.id);
    this.context.renderer.removeScene(this.id);
  }

  private readonly update = (): void => {
    this.context.actor.suspect = this.client;
    this.updateIsDue = false;
    if (this.root.treeListener !== this || !this.root.client.connected) return;
    if (!this.root.size) return this.cost.release();
    if (this.layout.is === 'stale') {
      if (layoutSteps.isExceeded(this.root.client)) return this.updateLater();
      const tree = treeOf(this.root);
      this.cost.charge(tree, this.scale);
      // Laying out may change the tree again, or end the window. That must leave the state stale.
      const ready = (this.layout = { is: 'ready', tree, layersSent: false } as LayoutState);
      if (!this.layOut(tree) && this.layout === ready) this.layout = { is: 'windowless' };
    }
    this.queue.request();
    this.sendIfDue(false);
  };

  /** Lets other clients go first. This one's changes pile up meanwhile, and its round trips wait. */
  private updateLater(): void {
    const { actor } = this.context;
    this.updateIsDue = true;
    void actor.holdBarrier(nextTurn().then(() => actor.turn(this.update)));
  }

  private sendIfDue(waited: boolean): void {
    const { layout, queue } = this;
    const { actor, renderer } = this.context;
    // An update that is due sends the frame itself. Buffers that went to no renderer would stay busy.
    if (layout.is !== 'ready' || this.updateIsDue || actor.isAbsent('renderer')) return;
    const { surfaces } = layout.tree;
    const mayTear = surfaces.some(({ surface }) => surface.mayTear);
    if (!queue.isDue(mayTear)) return;

    const callbacks: FrameCallback[] = [];
    const listeners: CommitListener[] = [];
    const updates = takeContents(layout.tree, callbacks, listeners);
    const layers = layout.layersSent ? null : surfaces.map((placed) => layerOf(placed, this.scale));
    const { number, awaited } = queue.send(
      { callbacks, listeners, hasPixels: updates.length > 0, mayTear },
      waited,
    );
    renderer.frame({ scene: this.id, number, layers, updates, mayTear, awaited });
    layout.layersSent = true;
  }
}

/** Moves all that waits in the surfaces to a frame. */
function takeContents(
  { surfaces }: Tree,
  callbacks: FrameCallback[],
  listeners: CommitListener[],
): ContentUpdate[] {
  const updates: ContentUpdate[] = [];
  for (let layer = 0; layer < surfaces.length; layer++) {
    const { content } = surfaces[layer].surface;
    const update = content.takeUpdate(layer);
    if (update) updates.push(update);
    for (const callback of content.callbacks) callbacks.push(callback);
    for (const listener of content.listeners) listeners.push(listener);
    empty(content.callbacks);
    empty(content.listeners);
  }
  return updates;
}
