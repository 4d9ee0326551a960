import type { Desktop } from '../outputs/desktop';

export interface WmCapabilities {
  readonly maximize: boolean;
  readonly fullscreen: boolean;
  readonly minimize: boolean;
}

/** With no window manager, the bridge maximizes windows and makes them fullscreen itself. */
export function capabilitiesOf(desktop: Desktop): WmCapabilities {
  const unmanaged = !desktop.hasWindowManager;
  return {
    maximize:
      unmanaged ||
      (desktop.supports('_NET_WM_STATE_MAXIMIZED_HORZ') && desktop.supports('_NET_WM_STATE_MAXIMIZED_VERT')),
    fullscreen: unmanaged || desktop.supports('_NET_WM_STATE_FULLSCREEN'),
    // Tiling window managers list the hidden state too, but for tabs, and have no such action.
    minimize: desktop.supports('_NET_WM_ACTION_MINIMIZE'),
  };
}
