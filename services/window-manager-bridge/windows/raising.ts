import { StackMode } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import { frameOf } from '#shared/x/frames';
import type { WindowHandle } from './window-handle';

/**
 * Keeps an unmanaged window just above another, so that it doesn't cover what covers that. While the
 * other has the focus it is on top, since tiles are stacked in no useful order. Returns how to stop.
 */
export function stayAbove({ x, xid, lockers }: WindowHandle, otherXid: number): () => void {
  let frame = 0;
  let stopped = false;
  const restack = async (): Promise<void> => {
    const focused = (await x.getInputFocus()) === otherXid;
    lockers.whenKnown(() => {
      if (stopped) return;
      if (focused) lockers.raise(x, xid);
      else x.configureWindow(xid, { sibling: frame, stackMode: StackMode.above });
    });
  };
  const follow = async (): Promise<void> => {
    frame = await frameOf(x, otherXid);
    if (frame !== otherXid) x.changeWindowAttributes(frame, { eventMask: EventMask.structureNotify });
    await restack();
  };
  const stops = [
    x.on('ConfigureNotify', ({ event, synthetic }) => event === frame && !synthetic && void restack()),
    x.on('FocusIn', ({ window }) => window === otherXid && frame !== 0 && void restack()),
    x.on('FocusOut', ({ window }) => window === otherXid && frame !== 0 && void restack()),
    x.on('ReparentNotify', ({ window }) => window === otherXid && void follow()),
  ];
  void follow();
  return () => {
    stopped = true;
    stops.forEach((stop) => stop());
  };
}

/** A managed window's place is the window manager's to decide, if there is one. */
export function raise({ x, xid, screen, lockers }: WindowHandle, managed: boolean): void {
  if (managed && screen.windowManager) x.configureWindow(xid, { stackMode: StackMode.above });
  else lockers.raise(x, xid);
}
