import { StackMode, type XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import type { WindowHandle } from './window-handle';

/** The child of the root that holds the window: the window manager's frame, or the window itself. */
async function frameOf(x: XConnection, xid: number): Promise<number> {
  const parent = (await x.queryTree(xid))?.parent;
  return parent && parent !== x.root ? frameOf(x, parent) : xid;
}

/** Keeps an unmanaged window just above another, so that it doesn't cover what covers that. Returns how to stop. */
export function stayAbove(window: WindowHandle, otherXid: number): () => void {
  const { x, xid } = window;
  let frame = 0;
  const restack = (): void => x.configureWindow(xid, { sibling: frame, stackMode: StackMode.above });
  const follow = async (): Promise<void> => {
    frame = await frameOf(x, otherXid);
    if (frame !== otherXid) x.changeWindowAttributes(frame, { eventMask: EventMask.structureNotify });
    restack();
  };
  const stops = [
    x.on('ConfigureNotify', ({ window: changed, synthetic }) => changed === frame && !synthetic && restack()),
    x.on('ReparentNotify', ({ window: moved }) => moved === otherXid && void follow()),
  ];
  void follow();
  return () => stops.forEach((stop) => stop());
}
