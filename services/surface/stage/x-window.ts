import { isDeepStrictEqual } from 'node:util';
import type { PaneRequests, PaneState } from '#shared/messages/rendering';
import type { WindowScene } from '#shared/messages/window-scene';
import type { NewWindow, WindowStatus } from '#shared/messages/windows';
import type { Context } from '../context';
import type { Stage } from './stage';

/** What the bridge and input report about a window. */
export interface WindowListener {
  statusChanged?(status: WindowStatus): void;
  closeRequested?(): void;
  pinged?(): void;
  destroyedByOthers?(killed: boolean): void;
  moveResizeBegan?(edges: number, builtIn: boolean): void;
  moveResizeDragged?(dx: number, dy: number): void;
  moveResizeEnded?(): void;
}

/**
 * One X window, which four actors share. The bridge creates it; input and the renderer take it on;
 * and it is mapped only when both have, so that it misses no event and appears at its right size.
 */
export class XWindow {
  readonly id: number;
  /** 0 until the bridge has created it. */
  xid = 0;
  translucent = false;
  private watched = false;
  private drawn = false;
  private state: PaneState | null = null;
  private scene: WindowScene | null = null;

  constructor(
    private readonly context: Context,
    private readonly stage: Stage,
    private readonly spec: NewWindow,
    readonly listener: WindowListener,
  ) {
    this.id = context.nextId();
    context.windows.set(this.id, this);
    context.bridge.create(this.id, spec);
  }

  created(xid: number, visual: number, translucent: boolean): void {
    const { context } = this;
    this.xid = xid;
    this.translucent = translucent;
    context.windowsByXid.set(xid, this);
    context.renderer.addPane(this.stage.id, xid, { visual, managed: this.spec.type === 'toplevel' });
    for (const watcher of context.sceneWatchers) watcher.windowAdded(xid);
    this.stage.hurry();
  }

  inputWatches(): void {
    this.watched = true;
    this.mapIfReady();
  }

  /** For a stage's `layOut`, once there is an `xid`. */
  show(state: PaneState, requests: PaneRequests, scene: WindowScene): void {
    const { renderer, sceneWatchers } = this.context;
    if (!this.state) {
      this.stage.hurry(() => {
        this.drawn = true;
        this.mapIfReady();
      });
    }
    if (requests.moveTo ?? requests.resizeTo ?? requests.answer ?? !isDeepStrictEqual(state, this.state)) {
      renderer.changePane(this.xid, state, requests);
      this.stage.hurryThisFrame();
    }
    if (!isDeepStrictEqual(scene, this.scene))
      for (const watcher of sceneWatchers) watcher.windowChanged(this.xid, scene);
    this.state = state;
    this.scene = scene;
  }

  destroy(): void {
    const { context, xid } = this;
    if (!context.windows.delete(this.id)) return;
    if (context.windowsByXid.delete(xid)) {
      context.renderer.removePane(xid);
      for (const watcher of context.sceneWatchers) watcher.windowRemoved(xid);
    }
    context.bridge.destroy(this.id);
  }

  private mapIfReady(): void {
    if (this.watched && this.drawn && this.context.windows.has(this.id)) this.context.bridge.map(this.id);
  }
}
