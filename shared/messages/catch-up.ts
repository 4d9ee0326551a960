import { channel } from '#shared/actor/channel';

/**
 * Follows a request that the window manager or XTEST carries out, so that the client's `wl_display.sync` waits for its
 * effects. Each actor reports what X has to tell it, and passes this on: the bridge, input, and last `desktop`.
 */
export interface CatchUp {
  catchUp(): void;
}

export const bridgeCatchUp = channel<CatchUp>('window-manager-bridge', 'catch-up');
export const inputCatchUp = channel<CatchUp>('input', 'catch-up');
export const desktopCatchUp = channel<CatchUp>('desktop', 'catch-up');
