import { currentTime, StackMode, type XConnection } from '#shared/x/connection';
import { getWords } from '#shared/x/properties';
import type { BridgeAtoms } from '../atoms';
import type { BridgeWindow } from './bridge-window';

/** EWMH's mark on a request that carries out the user's own choice. */
const fromPager = 2;

/** `listener` gets all managed windows, lowest first. `ScreenWatcher` selects the root's events. */
export function watchStacking(x: XConnection, atoms: BridgeAtoms, listener: (xids: number[]) => void): void {
  x.on('PropertyNotify', ({ window, atom }) => {
    if (window === x.root && atom === atoms._NET_CLIENT_LIST_STACKING)
      void getWords(x, x.root, atom).then(listener);
  });
}

/** All goes down `x`, since X orders nothing between the windows' own connections. */
export async function restack(
  x: XConnection,
  windows: readonly BridgeWindow[],
  focused: BridgeWindow | undefined,
  caughtUp: () => Promise<unknown>,
): Promise<void> {
  if (windows.length === 0) return;
  const { atoms, screen, lockers } = windows[0].handle;
  // The focus comes first, because it raises a window that may not have been on top.
  if (focused && screen.supports('_NET_ACTIVE_WINDOW'))
    x.tellWindowManager(focused.handle.xid, atoms._NET_ACTIVE_WINDOW, [fromPager, currentTime, 0]);
  else if (focused) x.setInputFocus(focused.handle.xid, currentTime);
  await caughtUp();
  const [stack, [active]] = await Promise.all([
    getWords(x, x.root, atoms._NET_CLIENT_LIST_STACKING),
    getWords(x, x.root, atoms._NET_ACTIVE_WINDOW),
  ]);
  // Each goes above the top one of its layer. Xfwm4 takes a raise without a sibling as a wish for the focus, and lifts
  // a window out of its layer if it is just above its sibling already.
  const tops = new Map<string | undefined, number>();
  for (const {
    handle: { xid },
    formerLayer,
  } of windows) {
    const top = tops.get(formerLayer) ?? stack.at(-1);
    tops.set(formerLayer, xid);
    if (!screen.windowManager) lockers.raise(x, xid);
    else if (top && top !== xid) x.askToStackAbove(xid, top);
  }
  // The window that the user is typing in must not be buried.
  if (!focused && screen.windowManager && active && windows.every(({ handle }) => handle.xid !== active))
    x.configureWindow(active, { stackMode: StackMode.above });
}
