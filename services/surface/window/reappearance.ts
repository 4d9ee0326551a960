import { onOrder } from '#shared/actor/run-actor';
import type { SurfaceWindow, WindowContext } from './surface-window';

/** Follows the windows that have lost their X window, until all are back with their pixels. */
export class Reappearance {
  private readonly away = new Set<SurfaceWindow>();
  /** The windows' ids, lowest first. */
  private stack: number[] = [];
  private focused: SurfaceWindow | null = null;
  private attachWaits = false;

  constructor(private readonly context: WindowContext) {
    context.windowChanged.listen((window) => this.changed(window));
    onOrder('awaitWindows', () => {
      this.attachWaits = true;
      this.answerIfDue();
    });
  }

  /** Those that aren't named keep their places, since a window manager that ends lets go of one after another. */
  stackingChanged(ids: readonly number[]): void {
    if (this.away.size > 0) return;
    const named = ids.filter((id) => this.context.windows.has(id));
    const isNamed = new Set(named);
    let next = 0;
    this.stack = [...new Set([...this.stack, ...named])].map((id) => (isNamed.has(id) ? named[next++] : id));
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
    // Where we are not told the order, that of use stands in for it.
    if (!this.context.screen.supports('_NET_CLIENT_LIST_STACKING'))
      this.stack = [...this.stack.filter((id) => id !== window.main.id), window.main.id];
  }

  private forget(window: SurfaceWindow): void {
    this.noteFocus(window, false);
    this.stack = this.stack.filter((id) => id !== window.main.id);
    this.isBack(window);
  }

  private isBack(window: SurfaceWindow): void {
    if (!this.away.delete(window) || this.away.size > 0) return;
    const { bridge, windows } = this.context;
    // They were mapped in no particular order. To focus one that is out of sight would switch the workspace.
    bridge.restack(
      this.stack.filter((id) => windows.get(id)?.traits.layer === 'normal'),
      this.focused?.visible ? this.focused.main.id : 0,
    );
    this.answerIfDue();
  }

  private answerIfDue(): void {
    if (!this.attachWaits || this.away.size > 0) return;
    this.attachWaits = false;
    this.context.bridge.reportShown();
  }
}
