import { withSameCause } from '#shared/actor/same-cause';
import { origin, samePoint, type Point } from '#shared/geometry/rect';
import type { InteractionResults } from '#shared/messages/interaction';
import {
  shiftToResizeHandle,
  targetAt,
  type InputTarget,
  type WindowScene,
  type WindowScenes,
} from '#shared/messages/window-scene';
import type { Ref } from '#shared/wire/ref';
import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import { XiType, type XiEvent } from './x/xi-event';
import { allMasters, keyEvents, type XInput } from './x/xinput';

/** One of our X windows. */
export class InputWindow {
  /** Null until surface has described it, and after it has gone. */
  scene: WindowScene | null = null;
  /** Its corner on the root window. */
  rootX = 0;
  rootY = 0;

  constructor(readonly id: number) {}

  /** An event knows where the window is sooner than the scene does. */
  locateBy(event: XiEvent): void {
    this.rootX = event.rootX - event.windowX;
    this.rootY = event.rootY - event.windowY;
  }

  targetAt(rootX: number, rootY: number): InputTarget | undefined {
    return this.scene ? targetAt(this.scene, rootX - this.rootX, rootY - this.rootY) : undefined;
  }

  shiftToResizeHandle(rootX: number, rootY: number): Point {
    return this.scene ? shiftToResizeHandle(this.scene, rootX - this.rootX, rootY - this.rootY) : origin;
  }

  targetOf(surface: Ref): InputTarget | undefined {
    return this.scene?.targets.find((target) => target.surface.handle === surface.handle);
  }
}

/** A surface and where it is shown: it converts between root and surface coordinates. */
export class Placement {
  readonly surface: Ref;
  scale = 1;

  constructor(
    readonly window: InputWindow,
    public target: InputTarget,
  ) {
    this.surface = target.surface;
    this.refresh();
  }

  /** Catches up with the window's scene. Returns whether the surface is still in it. */
  refresh(): boolean {
    const target = this.window.targetOf(this.surface);
    if (!target || !this.window.scene) return false;
    this.target = target;
    this.scale = this.window.scene.scale;
    return true;
  }

  surfaceX(rootX: number): number {
    return (rootX - this.window.rootX) / this.scale - this.target.x;
  }

  surfaceY(rootY: number): number {
    return (rootY - this.window.rootY) / this.scale - this.target.y;
  }

  toRoot({ x, y }: Point): Point {
    const { window, target, scale } = this;
    return { x: window.rootX + (target.x + x) * scale, y: window.rootY + (target.y + y) * scale };
  }
}

/** The windows whose events we take, as surface reports them. */
export class InputWindows implements WindowScenes {
  private readonly windows = new Map<number, InputWindow>();
  private readonly listeners: ((window: InputWindow) => void)[] = [];

  constructor(
    private readonly x: XConnection,
    private readonly xi: XInput,
    private readonly toSurface: InteractionResults,
  ) {
    x.actor.gauge('windows', () => this.windows.size);
  }

  get(id: number): InputWindow | undefined {
    return this.windows.get(id);
  }

  /** A guess for events that name no window. Popups are both the newest windows and the topmost. */
  newestAt(rootX: number, rootY: number): InputWindow | undefined {
    return [...this.windows.values()].findLast((window) => window.targetAt(rootX, rootY));
  }

  /** `listener` hears of each new scene, and of a window's end. */
  onChange(listener: (window: InputWindow) => void): void {
    this.listeners.push(listener);
  }

  windowAdded(id: number): void {
    const { x, xi } = this;
    this.windows.set(id, new InputWindow(id));
    xi.selectEvents(id, allMasters, [...xi.pointerEvents, ...keyEvents, XiType.focusIn, XiType.focusOut]);
    // Real keys come by XInput. The core ones are those that other programs send.
    x.changeWindowAttributes(id, { eventMask: EventMask.keymapState | EventMask.keyPress });
    x.afterRoundTrip(withSameCause(x.actor, () => this.toSurface.windowWatched(id)));
  }

  windowChanged(id: number, scene: WindowScene): void {
    const window = this.windows.get(id);
    if (!window) return;
    if (!window.scene || !samePoint(window.scene.rootPosition, scene.rootPosition)) {
      window.rootX = scene.rootPosition.x;
      window.rootY = scene.rootPosition.y;
    }
    this.show(window, scene);
  }

  windowRemoved(id: number): void {
    const window = this.windows.get(id);
    this.windows.delete(id);
    if (window) this.show(window, null);
  }

  private show(window: InputWindow, scene: WindowScene | null): void {
    window.scene = scene;
    for (const listener of this.listeners) listener(window);
  }
}
