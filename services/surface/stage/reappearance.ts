import { onOrder, report } from '#shared/actor/run-actor';
import type { Context } from '../context';
import type { SurfaceWindow } from './surface-window';

/** Tells `-attach` when the windows that had something to show are on the new display, with their pixels. */
export function reportReappearance({ actor, windows, windowChanged }: Context): void {
  /** Those whose X window has gone, until the next one has been drawn in. */
  const away = new Set<SurfaceWindow>();
  let awaited = false;
  const check = (): void => {
    if (!awaited || away.size > 0) return;
    awaited = false;
    report({ type: 'windowsShown' });
  };
  const settle = (window: SurfaceWindow): void => {
    away.delete(window);
    check();
  };
  windowChanged.listen((window) => {
    if (window.status && !away.has(window)) return;
    // A window that is being destroyed says so before it leaves the list.
    actor.defer(() => {
      if (!windows.has(window.main.id) || !window.surface.size) settle(window);
      else if (window.status) window.stage.hurry(() => settle(window));
      else if (actor.isRebuildingPeers) away.add(window);
    });
  });
  onOrder('awaitWindows', () => {
    awaited = true;
    check();
  });
}
