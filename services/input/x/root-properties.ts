import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';

/** From now on, calls `listener` whenever that property of screen 0's root window changes. */
export function watchRootProperty(x: XConnection, property: number, listener: () => void): void {
  const root = x.screen.firstRoot;
  x.changeWindowAttributes(root, { eventMask: EventMask.propertyChange });
  x.on('PropertyNotify', ({ window, atom }) => {
    if (window === root && atom === property) listener();
  });
}
