import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';

/** From now on, calls `listener` whenever that property of the root window changes. */
export function watchRootProperty(x: XConnection, property: number, listener: () => void): void {
  x.changeWindowAttributes(x.root, { eventMask: EventMask.propertyChange });
  x.on('PropertyNotify', ({ window, atom }) => {
    if (window === x.root && atom === property) listener();
  });
}
