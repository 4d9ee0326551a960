import { link } from '#shared/actor/messaging';
import { foreignClientMessages } from '#shared/messages/drag';
import { compositorReports } from '#shared/messages/rendering';
import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import type { BridgeAtoms } from '../atoms';
import type { BridgeWindow } from './bridge-window';

/** Only a VisibilityNotify tells that a mapped window's frame has been mapped too. */
export const unmanagedEvents = EventMask.structureNotify | EventMask.visibilityChange;
export const managedEvents =
  unmanagedEvents | EventMask.propertyChange | EventMask.focusChange | EventMask.enterWindow;

/** Hands one connection's events to the windows that they are about. */
export function routeEvents(
  x: XConnection,
  atoms: BridgeAtoms,
  windowAt: (xid: number) => BridgeWindow | undefined,
  onDestroyed: (window: BridgeWindow) => void,
): void {
  const renderer = link(x.actor, compositorReports);
  const selection = link(x.actor, foreignClientMessages);
  const stateProperties = [
    atoms._NET_WM_STATE,
    atoms._NET_WM_DESKTOP,
    atoms.WM_STATE,
    atoms._GTK_EDGE_CONSTRAINTS,
    atoms.I3_FLOATING_WINDOW,
  ];

  // Structure events count by the window that they were selected on, since the root reports them too.
  for (const type of ['MapNotify', 'UnmapNotify'] as const) {
    x.on(type, ({ event }) => windowAt(event)?.status.somethingChanged());
  }
  x.on('VisibilityNotify', ({ window }) => windowAt(window)?.status.somethingChanged());
  x.on('ConfigureNotify', ({ event }) => windowAt(event)?.status.configured());
  x.on(
    'PropertyNotify',
    ({ window, atom }) => stateProperties.includes(atom) && windowAt(window)?.status.somethingChanged(),
  );
  x.on('FocusIn', (event) => windowAt(event.window)?.focusEvent(event));
  x.on('FocusOut', (event) => windowAt(event.window)?.focusEvent(event));
  x.on('ReparentNotify', ({ event: xid, parent }) => {
    const window = windowAt(xid);
    window?.status.reparented();
    if (window && (parent === x.root) === (window.handle.screen.windowManager !== null))
      window.handle.screen.refresh();
  });
  x.on('EnterNotify', ({ window: xid }) => {
    const window = windowAt(xid);
    if (window?.spec.traits.takesFocus && !window.handle.screen.windowManager) window.takeFocus();
  });
  x.on('DestroyNotify', ({ event: xid, synthetic }) => {
    const window = windowAt(xid);
    if (window && !synthetic) onDestroyed(window);
  });
  x.on('ClientMessage', ({ window: xid, messageType, format, data }) => {
    const window = windowAt(xid);
    if (!window || format !== 32) return;
    if (messageType === atoms.WM_PROTOCOLS) window.protocolMessage(data);
    else if (messageType === atoms._NET_WM_FRAME_DRAWN) renderer.frameDrawn(xid, data);
    else if (messageType === atoms._NET_WM_FRAME_TIMINGS) renderer.frameTimings(xid, data);
    else selection.clientMessage(xid, messageType, data);
  });
}
