import type { WlCallback } from '#protocols/wayland';
import { nowMicroseconds } from '#shared/clock';
import { empty } from '#shared/lists';
import type { ContentUpdate, Presentation } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import type { ClientId } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Witness } from '../core/commit';
import type { Presenter, Surface } from '../core/surface';
import { layerOf, treeOf, type Tree } from './tree';

/** Half of what Qt waits for a frame callback. */
const lateMicroseconds = 50_000;

/** A frame between here and the screen. */
interface SentFrame {
  readonly number: number;
  readonly callbacks: WlCallback[];
  readonly witnesses: Witness[];
  /** It waited for a refresh, so its callbacks are due as soon as it is drawn. */
  readonly waited: boolean;
}

/**
 * Turns a surface tree into frames for the renderer. When idle it sends a commit at once. Later
 * commits pile up in the surfaces, where the newest wins, until the refresh; so the renderer is never
 * more than a frame behind, and paints at most once for each refresh unless it is hurried.
 */
export class Stage implements Presenter {
  readonly id: number;
  monitor: Monitor;
  private readonly stopFollowingDesktop: () => void;
  private sent: SentFrame[] = [];
  private frameCount = 0;
  private waitingForDrawn: (() => void)[] = [];
  private waitingForFrame: (() => void)[] = [];
  private hidden = false;
  private hiddenSince = 0;
  private announcedPacing = '';
  private changed = false;
  private unsent = false;
  private hurried = false;
  private drawing: 'no' | 'awaited' | 'unawaited' = 'no';
  /** As last laid out. Null when that is out of date. */
  private tree: Tree | null = null;
  private canDraw = false;
  private layersSent = false;
  private paintedSinceRefresh = false;

  /** `layOut` hears of each change to a mapped tree, and returns whether there is anywhere to draw yet. */
  constructor(
    private readonly context: Context,
    private readonly root: Surface,
    private readonly layOut: (tree: Tree) => boolean,
  ) {
    this.id = context.nextId();
    this.monitor = context.desktop.monitors[0];
    this.stopFollowingDesktop = context.desktop.changed.listen(() => this.hurry());
    context.stages.set(this.id, this);
    root.presenter = this;
    this.pace(this.monitor, false);
  }

  get client(): ClientId {
    return this.root.clientId;
  }

  /** Whether frame callbacks are overdue because nobody can see the frames. */
  get owesLateCallbacks(): boolean {
    const late = this.hidden && nowMicroseconds() - this.hiddenSince > lateMicroseconds;
    return late && this.sent.some(({ callbacks }) => callbacks.length > 0);
  }

  /** Runs `then`, maybe more than once, when the frames that are out have had their callbacks. */
  afterCallbacks(then: () => void): void {
    const frame = this.sent.findLast(({ callbacks }) => callbacks.length > 0);
    if (frame) frame.witnesses.push({ superseded: () => false, refreshed: then, discarded: then });
    else then();
  }

  treeChanged(): void {
    this.tree = null;
    this.pixelsChanged();
  }

  pixelsChanged(): void {
    if (!this.changed) this.context.actor.defer(this.update);
    this.changed = true;
  }

  /** Lays out and draws again without waiting for a refresh. `then` runs once X has the result. */
  hurry(then?: () => void): void {
    this.hurried = true;
    if (then) this.waitingForFrame.push(then);
    this.treeChanged();
  }

  /** During `layOut`: the frame that follows must not wait for a refresh. `then` runs once X has it. */
  hurryThisFrame(then: () => void): void {
    this.waitingForFrame.push(then);
    this.hurried = true;
  }

  pace(monitor: Monitor, hidden: boolean): void {
    const { desktop, config, renderer } = this.context;
    this.monitor = monitor;
    if (hidden && !this.hidden) this.hiddenSince = nowMicroseconds();
    this.hidden = hidden;
    const { refresh } = monitor.mode;
    const compositorReports =
      config.frameSynchronization && desktop.composited && desktop.supports('_NET_WM_FRAME_DRAWN');
    const pacing = {
      monitor: monitor.area,
      refresh,
      hidden,
      composited: desktop.composited,
      compositorReports,
    };
    if (JSON.stringify(pacing) !== this.announcedPacing) renderer.setPacing(this.id, pacing);
    this.announcedPacing = JSON.stringify(pacing);
  }

  drawn(number: number, open: boolean): void {
    // A hurried frame has followed it, and will be reported too.
    if (number < this.frameCount) return;
    this.drawing = 'no';
    if (open) this.paintedSinceRefresh = false;
    const frame = this.sent.at(-1);
    if (frame?.number === number && frame.waited) finishCallbacks(frame);
    if (this.waitingForDrawn.length > 0) for (const then of this.waitingForDrawn.splice(0)) then();
    this.sendIfDue(false);
  }

  refreshed(number: number): void {
    for (const frame of this.sent) {
      if (frame.number > number) break;
      finishCallbacks(frame);
      for (const witness of frame.witnesses) witness.refreshed?.();
    }
    this.paintedSinceRefresh = false;
    this.sendIfDue(!this.hidden);
  }

  presented(number: number, presentation: Presentation | null): void {
    while (this.sent.length > 0 && this.sent[0].number <= number) {
      for (const witness of this.sent.splice(0, 1)[0].witnesses) {
        if (presentation) witness.presented?.(presentation, this.monitor);
        else witness.discarded();
      }
    }
  }

  /** The frames that the old renderer had will never be reported on. */
  rendererReplaced(): void {
    this.sent.forEach(finishCallbacks);
    this.presented(Infinity, null);
    this.waitingForFrame.push(...this.waitingForDrawn.splice(0));
    this.drawing = 'no';
    this.announcedPacing = '';
    this.pace(this.monitor, this.hidden);
    this.hurry();
  }

  destroy(): void {
    for (const { surface } of treeOf(this.root).surfaces) surface.content.discardWitnesses();
    this.sent.forEach(finishCallbacks);
    this.presented(Infinity, null);
    this.stopFollowingDesktop();
    this.root.presenter = null;
    this.context.stages.delete(this.id);
    this.context.renderer.removeStage(this.id);
  }

  private readonly update = (): void => {
    this.context.actor.suspect = this.client;
    this.changed = false;
    if (this.root.presenter !== this || !this.root.size) return;
    if (!this.tree) {
      const tree = (this.tree = treeOf(this.root));
      this.layersSent = false;
      this.canDraw = this.layOut(tree);
    }
    this.unsent = this.canDraw;
    this.sendIfDue(false);
  };

  private sendIfDue(waited: boolean): void {
    const { tree, hurried } = this;
    // A change that is not laid out yet sends the frame itself.
    if (!this.unsent || !tree || this.changed || this.root.presenter !== this) return;
    // Buffers that went to no renderer would stay busy. The next one is sent everything.
    if (this.context.actor.isAbsent('renderer')) return;
    const mayTear = tree.surfaces.some(({ surface }) => surface.mayTear);
    if (hurried || mayTear ? this.drawing === 'awaited' : this.drawing !== 'no' || this.paintedSinceRefresh)
      return;

    const { desktop, renderer } = this.context;
    const frame: SentFrame = { number: ++this.frameCount, callbacks: [], witnesses: [], waited };
    const updates = takeContents(tree, frame);
    const layers = this.layersSent ? null : tree.surfaces.map((placed) => layerOf(placed, desktop.scale));
    // A client that paces itself by its buffers, and not by callbacks, needs them back at once.
    const awaited = hurried || mayTear || waited || frame.callbacks.length === 0 || updates.length === 0;
    renderer.frame({ stage: this.id, number: frame.number, layers, updates, mayTear, awaited });
    this.sent.push(frame);
    if (this.waitingForFrame.length > 0) this.waitingForDrawn = this.waitingForFrame.splice(0);
    this.paintedSinceRefresh ||= updates.length > 0;
    this.drawing = awaited ? 'awaited' : 'unawaited';
    this.layersSent = true;
    this.unsent = this.hurried = false;
  }
}

/** Moves all that waits in the surfaces to a frame. */
function takeContents({ surfaces }: Tree, { callbacks, witnesses }: SentFrame): ContentUpdate[] {
  const updates: ContentUpdate[] = [];
  for (let layer = 0; layer < surfaces.length; layer++) {
    const { content } = surfaces[layer].surface;
    const update = content.takeUpdate(layer);
    if (update) updates.push(update);
    for (const callback of content.callbacks) callbacks.push(callback);
    for (const witness of content.witnesses) witnesses.push(witness);
    empty(content.callbacks);
    empty(content.witnesses);
  }
  return updates;
}

function finishCallbacks({ callbacks }: SentFrame): void {
  if (callbacks.length === 0) return;
  const milliseconds = Math.floor(nowMicroseconds() / 1000) >>> 0;
  for (const callback of callbacks) callback.sendDone(milliseconds);
  empty(callbacks);
}
