import { isDeepStrictEqual } from 'node:util';
import { samePoint, sameSize, type Point, type Rect } from '#shared/geometry/rect';
import { rectsOf, type Region } from '#shared/geometry/region';
import { mergeRequests, type RenderWindowRequests, type RenderWindowState } from '#shared/messages/rendering';
import type { WindowScene, WindowScenes } from '#shared/messages/window-scene';
import type { NewWindow, WindowRequests, WindowStatus, WindowTraits } from '#shared/messages/windows';
import type { ClientId } from '#shared/wire/ref';
import type { FrameScheduler, SceneContext } from '../scene/frame-scheduler';

export interface XWindowContext extends SceneContext {
  readonly bridge: WindowRequests;
  /** Input and selection. */
  readonly sceneWatchers: readonly WindowScenes[];
  readonly windows: Map<number, XWindow>;
  readonly windowsByXid: Map<number, XWindow>;
}

/** What the bridge and input report about a window. */
export interface WindowListener {
  statusChanged?(status: WindowStatus): void;
  closeRequested?(): void;
  pinged?(): void;
  /** The X window died with the bridge, and a new one is on its way. */
  windowReplaced?(): void;
  destroyedByOthers?(killed: boolean): void;
  moveResizeBegan?(edges: number, builtIn: boolean): void;
  moveResizeDragged?(dx: number, dy: number): void;
  moveResizeEnded?(): void;
  dropped?(pointer: Point): void;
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
  scene: WindowScene | null = null;
  /** Where we last put it, if we place it. */
  private rootArea: Rect | null = null;
  private watched = false;
  private drawn = false;
  private mapped = false;
  private visual = 0;
  private state: RenderWindowState | null = null;
  /** What X may not have been asked yet, in case the renderer is replaced first. */
  private unconfirmed: RenderWindowRequests = {};

  constructor(
    private readonly context: XWindowContext,
    private readonly frames: FrameScheduler,
    private readonly spec: NewWindow,
    readonly listener: WindowListener,
  ) {
    this.id = context.nextId();
    context.windows.set(this.id, this);
    context.bridge.create(this.id, spec);
  }

  get traits(): WindowTraits {
    return this.spec.traits;
  }

  get client(): ClientId {
    return this.spec.client;
  }

  created(xid: number, visual: number, translucent: boolean): void {
    const { context } = this;
    this.xid = xid;
    this.translucent = translucent;
    context.windowsByXid.set(xid, this);
    this.visual = visual;
    this.introduceToRenderer();
    for (const watcher of context.sceneWatchers) this.introduceTo(watcher);
  }

  introduceToRenderer(): void {
    if (!this.traits.hasPixels) return this.frames.treeChanged();
    this.context.renderer.addWindow(this.frames.id, this.xid, {
      visual: this.visual,
      managed: this.traits.managed,
    });
    this.state = null;
    this.unconfirmed = { ...this.unconfirmed };
    this.frames.redrawNow();
  }

  introduceTo(watcher: WindowScenes): void {
    watcher.windowAdded(this.xid);
    if (this.scene) watcher.windowChanged(this.xid, this.scene);
  }

  bridgeReplaced(): void {
    this.withdraw();
    this.xid = 0;
    this.watched = this.drawn = this.mapped = false;
    this.state = this.scene = this.rootArea = null;
    this.unconfirmed = {};
    this.context.bridge.create(this.id, this.spec);
    this.listener.windowReplaced?.();
  }

  inputWatches(): void {
    this.watched = true;
    this.mapIfReady();
  }

  /** The requests that bring an unmanaged window there. */
  placeAt(rootArea: Rect): RenderWindowRequests {
    const { rootArea: before } = this;
    const { x, y, width, height } = (this.rootArea = rootArea);
    return {
      moveTo: before && samePoint(before, rootArea) ? undefined : { x, y },
      resizeTo: before && sameSize(before, rootArea) ? undefined : { width, height },
    };
  }

  /** For a scene's `layOut`, once there is an `xid`. */
  show(state: RenderWindowState, requests: RenderWindowRequests, scene: WindowScene): void {
    const { renderer } = this.context;
    if (requests.moveTo ?? requests.resizeTo ?? requests.answer ?? !isDeepStrictEqual(state, this.state)) {
      const all = (this.unconfirmed = mergeRequests(this.unconfirmed, requests));
      renderer.changeWindow(this.xid, state, this.state ? requests : all);
      this.frames.sendThisFrameAtOnce(() => {
        if (this.unconfirmed === all) this.unconfirmed = {};
        this.drawn = this.state !== null;
        this.mapIfReady();
      });
    }
    this.state = state;
    this.setScene(scene);
  }

  /** As `show`, for a window without pixels. */
  cover(rootArea: Rect, inputShape: Region, scene: WindowScene): void {
    if (isDeepStrictEqual([rootArea, scene], [this.rootArea, this.scene])) return;
    this.context.bridge.place(this.id, (this.rootArea = rootArea), rectsOf(inputShape));
    this.setScene(scene);
    this.drawn = true;
    this.mapIfReady();
  }

  destroy(): void {
    if (!this.context.windows.delete(this.id)) return;
    this.withdraw();
    this.context.bridge.destroy(this.id);
  }

  private setScene(scene: WindowScene): void {
    if (!isDeepStrictEqual(scene, this.scene))
      for (const watcher of this.context.sceneWatchers) watcher.windowChanged(this.xid, scene);
    this.scene = scene;
  }

  private withdraw(): void {
    const { context, xid } = this;
    if (!context.windowsByXid.delete(xid)) return;
    context.renderer.removeWindow(xid);
    for (const watcher of context.sceneWatchers) watcher.windowRemoved(xid);
  }

  private mapIfReady(): void {
    const awaitsInput = !this.watched && !this.context.actor.isAbsent('input');
    if (this.mapped || awaitsInput || !this.drawn || !this.context.windows.has(this.id)) return;
    this.mapped = true;
    this.context.bridge.map(this.id);
  }
}
