import {
  ZwlrForeignToplevelHandleV1,
  ZwlrForeignToplevelHandleV1State as State,
  ZwlrForeignToplevelManagerV1,
} from '#protocols/wlr-foreign-toplevel-management-v1';
import { intersectRects, isEmpty, type Rect } from '#shared/geometry/rect';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Ref } from '#shared/wire/ref';
import { Predefined } from '#shared/x/atoms';
import { currentTime } from '#shared/x/connection';
import { deleteProperty, setWords } from '#shared/x/properties';
import { OutputPresence, type Outputs } from '../outputs';
import type { DesktopObserver, DesktopState, Ewmh } from './ewmh';
import type { Task } from './task';
import { TaskHandles, type TaskHandle } from './task-handles';

/** EWMH's mark on a request that the user made through a pager or task bar. */
const fromPager = 2;
const iconic = 3;

export class ManagedToplevel extends ZwlrForeignToplevelHandleV1 implements TaskHandle {
  /** Null once it has gone. */
  private task: Task | null = null;
  private toldStates: string | null = null;
  private toldParent: ManagedToplevel | null = null;
  private readonly presence: OutputPresence;

  constructor(
    id: NewId,
    private readonly ewmh: Ewmh,
    private readonly outputs: Outputs,
  ) {
    super(id);
    this.presence = new OutputPresence(outputs, this);
  }

  setMaximized(on = true): void {
    const { atoms } = this.ewmh;
    this.changeState(on, atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT);
  }

  unsetMaximized(): void {
    this.setMaximized(false);
  }

  setMinimized(): void {
    this.ask(this.ewmh.atoms.WM_CHANGE_STATE, [iconic]);
  }

  unsetMinimized(): void {
    if (this.task?.minimized) this.activate();
  }

  /** Some window managers would otherwise bring the window to this workspace, or only mark it. */
  activate(): void {
    const { x, atoms, state } = this.ewmh;
    const workspace = this.task?.workspace ?? Infinity;
    if (workspace < state.workspaceNames.length && workspace !== state.currentWorkspace)
      x.tellWindowManager(x.root, atoms._NET_CURRENT_DESKTOP, [workspace, currentTime]);
    this.ask(atoms._NET_ACTIVE_WINDOW, [fromPager, currentTime, 0]);
  }

  close(): void {
    this.ask(this.ewmh.atoms._NET_CLOSE_WINDOW, [currentTime, fromPager]);
  }

  setFullscreen(output: Ref | null): void {
    const { atoms } = this.ewmh;
    const index = this.outputs.placeOf(output)?.xineramaIndex;
    if (index !== undefined && this.outputs.places.length > 1)
      this.ask(atoms._NET_WM_FULLSCREEN_MONITORS, [index, index, index, index, fromPager]);
    this.changeState(true, atoms._NET_WM_STATE_FULLSCREEN);
  }

  unsetFullscreen(): void {
    this.changeState(false, this.ewmh.atoms._NET_WM_STATE_FULLSCREEN);
  }

  setIconArea(area: Rect | null): void {
    const { x, atoms } = this.ewmh;
    if (!this.task) return;
    if (!area) return deleteProperty(x, this.task.window, atoms._NET_WM_ICON_GEOMETRY);
    setWords(x, this.task.window, atoms._NET_WM_ICON_GEOMETRY, Predefined.CARDINAL, [
      area.x,
      area.y,
      area.width,
      area.height,
    ]);
  }

  describe(task: Task, active: boolean, parent: ManagedToplevel | null): void {
    const { task: before } = this;
    const flags = {
      [State.maximized]: task.maximized,
      [State.minimized]: task.minimized,
      [State.activated]: active,
      [State.fullscreen]: task.fullscreen && this.version >= 2,
    };
    const states = Uint32Array.from(
      Object.entries(flags).flatMap(([state, on]) => (on ? [Number(state)] : [])),
    );
    // Window managers may park a hidden window off the screen. It then counts as being where it was, or on the primary.
    const isOn = (area: Rect): boolean => !isEmpty(intersectRects(area, task.area));
    const isParked = !this.outputs.places.some(({ area }) => isOn(area));
    const moved =
      !(isParked && before) &&
      this.presence.update((place) => (isParked ? place === this.outputs.places[0] : isOn(place.area)));
    const news = [
      task.title !== before?.title,
      task.appId !== before?.appId,
      String(states) !== this.toldStates,
      parent !== this.toldParent,
    ];
    if (news[0]) this.sendTitle(task.title);
    if (news[1]) this.sendAppId(task.appId);
    if (news[2]) this.sendState(states);
    if (news[3]) this.sendParent(parent);
    if (moved || news.includes(true)) this.sendDone();
    this.task = task;
    this.toldStates = String(states);
    this.toldParent = parent;
  }

  end(): void {
    this.task = null;
    this.sendClosed();
  }

  private changeState(on: boolean, first: number, second = 0): void {
    this.ask(this.ewmh.atoms._NET_WM_STATE, [Number(on), first, second, fromPager]);
    // Whoever maximizes a window from a task bar wants to see it.
    if (on) this.unsetMinimized();
  }

  private ask(type: number, data: readonly number[]): void {
    if (this.task) this.ewmh.ask(this.task.window, type, data);
  }
}

class Manager extends ZwlrForeignToplevelManagerV1 implements DesktopObserver {
  private readonly handles = new TaskHandles<ManagedToplevel>();

  constructor(
    id: NewId,
    private readonly ewmh: Ewmh,
    private readonly outputs: Outputs,
  ) {
    super(id);
    ewmh.add(this);
  }

  stop(): void {
    this.sendFinished();
  }

  desktopChanged({ tasks, active }: DesktopState): void {
    const { handles } = this;
    const create = (): ManagedToplevel => {
      const handle = new ManagedToplevel(this.childId(), this.ewmh, this.outputs);
      this.sendToplevel(handle);
      return handle;
    };
    handles.follow(tasks, this.alive ? create : null, (handle, task) =>
      handle.describe(task, task.window === active, handles.of(task.parent) ?? null),
    );
    if (!this.alive && !handles.anyAlive) this.ewmh.remove(this);
  }

  /** Its handles outlive it. */
  protected override cleanUp(): void {
    if (!this.handles.anyAlive) this.ewmh.remove(this);
  }
}

export function offerToplevelManagement(host: WaylandHost, ewmh: Ewmh, outputs: Outputs): void {
  host.offer(Manager, (id) => new Manager(id, ewmh, outputs));
}
