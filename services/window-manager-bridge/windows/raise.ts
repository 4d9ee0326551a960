import { StackMode } from '#shared/x/connection';
import type { WindowHandle } from './window-handle';

/** A managed window's place is the window manager's to decide, if there is one. */
export function raise({ x, xid, screen, lockers }: WindowHandle, managed: boolean): void {
  if (managed && screen.windowManager) x.configureWindow(xid, { stackMode: StackMode.above });
  else lockers.raise(x, xid);
}
