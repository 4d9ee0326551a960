import type { Point, Rect } from '#shared/geometry/rect';
import { monitorAt, type Monitor } from '#shared/messages/screen';
import type { ModeRequest, WindowMode } from '#shared/messages/windows';
import { Predefined } from '#shared/x/atoms';
import { setWords } from '#shared/x/properties';
import type { Observation } from './observation';
import { raise } from './raising';
import type { WindowHandle } from './window-handle';

/** EWMH's mark on a request that comes from the window's own program. */
export const fromApplication = 1;

export function changeState({ x, xid, atoms }: WindowHandle, on: boolean, first: number, second = 0): void {
  x.tellWindowManager(xid, atoms._NET_WM_STATE, [Number(on), first, second, fromApplication, 0]);
}

export function stateAtomsOf({ atoms }: WindowHandle, { maximized, fullscreen }: WindowMode): number[] {
  return [
    ...(maximized ? [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT] : []),
    ...(fullscreen ? [atoms._NET_WM_STATE_FULLSCREEN] : []),
  ];
}

/** Whether an observation shows what was asked for. */
export type Expectation = (now: Observation) => boolean;

/** Maximizes a window and makes it fullscreen: through the window manager, or by hand if there is none. */
export class ModeChanger {
  /** Where it was before we moved or sized it ourselves. */
  private savedArea: Rect | null = null;
  private hasChosenMonitor = false;

  constructor(private readonly window: WindowHandle) {}

  /** Asks only for what differs from `now` and can be had. Returns what to wait for. */
  request(wanted: ModeRequest, now: Observation): Expectation {
    const { screen, atoms } = this.window;
    const current = monitorAt(screen.monitors, now.area);
    const monitor = screen.monitors.find(({ id }) => id === wanted.monitor) ?? current;
    if (!screen.windowManager) return this.changeByHand(wanted, now, monitor);

    const maximizes = wanted.maximized !== now.maximized && screen.supports('_NET_WM_STATE_MAXIMIZED_HORZ');
    const canFullscreen = screen.supports('_NET_WM_STATE_FULLSCREEN');
    const togglesFullscreen = wanted.fullscreen !== now.fullscreen && canFullscreen;
    const moves = wanted.fullscreen && canFullscreen && monitor !== current;
    if (moves || (togglesFullscreen && wanted.fullscreen && this.hasChosenMonitor))
      this.chooseMonitor(monitor, now);
    // Leaving fullscreen restores the state from before it, so a change to that must come after.
    if (togglesFullscreen && !wanted.fullscreen) this.leaveFullscreen();
    if (maximizes)
      changeState(
        this.window,
        wanted.maximized,
        atoms._NET_WM_STATE_MAXIMIZED_HORZ,
        atoms._NET_WM_STATE_MAXIMIZED_VERT,
      );
    if (togglesFullscreen && wanted.fullscreen)
      changeState(this.window, true, atoms._NET_WM_STATE_FULLSCREEN);
    return (then) =>
      (!maximizes || wanted.fullscreen || then.maximized === wanted.maximized) &&
      (!togglesFullscreen || then.fullscreen === wanted.fullscreen) &&
      (!moves || monitorAt(screen.monitors, then.area).id === monitor.id);
  }

  private chooseMonitor(monitor: Monitor, now: Observation): void {
    const { x, xid, atoms, screen } = this.window;
    if (screen.supports('_NET_WM_FULLSCREEN_MONITORS')) {
      const index = monitor.xineramaIndex;
      x.tellWindowManager(xid, atoms._NET_WM_FULLSCREEN_MONITORS, [
        index,
        index,
        index,
        index,
        fromApplication,
      ]);
      this.hasChosenMonitor = true;
    } else {
      if (!now.fullscreen) this.savedArea = now.area;
      this.moveTo(monitor.area);
    }
  }

  private leaveFullscreen(): void {
    changeState(this.window, false, this.window.atoms._NET_WM_STATE_FULLSCREEN);
    if (this.savedArea) this.moveTo(this.savedArea);
    this.savedArea = null;
  }

  private moveTo({ x, y }: Point): void {
    this.window.x.configureWindow(this.window.xid, { x, y });
  }

  /** The property is set too, so that we read it back like any other, and a later window manager takes over. */
  private changeByHand(wanted: ModeRequest, now: Observation, monitor: Monitor): Expectation {
    const { x, xid, atoms } = this.window;
    const fills = wanted.maximized || wanted.fullscreen;
    if (fills && !now.maximized && !now.fullscreen) this.savedArea = now.area;
    const area = fills ? monitor.area : this.savedArea;
    if (area) x.configureWindow(xid, area);
    if (area) raise(this.window, true);
    if (!fills) this.savedArea = null;
    setWords(x, xid, atoms._NET_WM_STATE, Predefined.ATOM, stateAtomsOf(this.window, wanted));
    return (then) => then.maximized === wanted.maximized && then.fullscreen === wanted.fullscreen;
  }
}
