import { onOrder } from '#shared/actor/run-actor';
import type { Context } from '../context';
import type { SurfaceWindow } from './surface-window';

/** Follows the windows that have lost their X window, until all are back with their pixels. */
export class Reappearance {
  private readonly away = new Set<SurfaceWindow>();
  /** Those that have had the focus, latest last. That stands in for the stacking order, which we are not told. */
  private readonly used = new Set<SurfaceWindow>();
  private focused: SurfaceWindow | null = null;
  private attachWaits = false;

  constructor(private readonly context: Context) {
    context.windowChanged.listen((window) => this.changed(window));
    onOrder('awaitWindows', () => {
      this.attachWaits = true;
      this.answerIfDue();
    });
  }

  private changed(window: SurfaceWindow): void {
    const { actor, windows } = this.context;
    if (window.status && this.away.size === 0) return this.noteFocus(window, window.status.focused);
    // A window that is being destroyed says so before it leaves the list.
    actor.defer(() => {
      if (!windows.has(window.main.id)) this.forget(window);
      else if (!window.status && actor.isRebuildingPeers && window.surface.size) this.away.add(window);
      else if (window.status && this.away.has(window)) window.frames.redrawNow(() => this.isBack(window));
    });
  }

  private noteFocus(window: SurfaceWindow, hasFocus: boolean): void {
    if (!hasFocus && this.focused === window) this.focused = null;
    if (!hasFocus || this.focused === window) return;
    this.focused = window;
    this.used.delete(window);
    this.used.add(window);
  }

  private forget(window: SurfaceWindow): void {
    this.noteFocus(window, false);
    this.used.delete(window);
    this.isBack(window);
  }

  private isBack(window: SurfaceWindow): void {
    if (!this.away.delete(window) || this.away.size > 0) return;
    const { bridge } = this.context;
    // They were mapped in no particular order, and the last has taken the focus.
    for (const { main, visible } of this.used) if (visible) bridge.raise(main.id);
    if (this.focused) bridge.activate(this.focused.main.id, { time: 0, startupId: null, wanted: 'focus' });
    this.answerIfDue();
  }

  private answerIfDue(): void {
    if (!this.attachWaits || this.away.size > 0) return;
    this.attachWaits = false;
    this.context.bridge.reportShown();
  }
}
