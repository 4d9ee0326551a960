import type { ScreenState } from '../outputs/screen-state';

export interface WmCapabilities {
  readonly maximize: boolean;
  readonly fullscreen: boolean;
  readonly minimize: boolean;
}

/** With no window manager, the bridge maximizes windows and makes them fullscreen itself. */
export function capabilitiesOf(screen: ScreenState): WmCapabilities {
  const unmanaged = !screen.hasWindowManager;
  return {
    maximize:
      unmanaged ||
      (screen.supports('_NET_WM_STATE_MAXIMIZED_HORZ') && screen.supports('_NET_WM_STATE_MAXIMIZED_VERT')),
    fullscreen: unmanaged || screen.supports('_NET_WM_STATE_FULLSCREEN'),
    // Tiling window managers list the hidden state too, but for tabs, and have no such action.
    minimize: screen.supports('_NET_WM_ACTION_MINIMIZE'),
  };
}
