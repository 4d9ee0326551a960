import { Predefined } from '#shared/x/atoms';
import { EventMask } from '#shared/x/events';
import { setText, setWords } from '#shared/x/properties';
import type { Activation } from '#shared/messages/windows';
import type { WindowHandle } from './window-handle';

const bytesPerMessage = 20;

/** Lets the window manager tell that the user asked for this window. */
export function recordActivation(
  { x, xid, atoms }: WindowHandle,
  { time, startupId }: Omit<Activation, 'wanted'>,
): void {
  if (time) setWords(x, xid, atoms._NET_WM_USER_TIME, Predefined.CARDINAL, [time]);
  if (startupId) setText(x, xid, atoms._NET_STARTUP_ID, atoms.UTF8_STRING, startupId);
}

/** `new` starts a launcher's busy cursor, and `remove` ends it. `xid` only tells senders apart. */
export function announceStartup(
  { x, xid, atoms }: Pick<WindowHandle, 'x' | 'xid' | 'atoms'>,
  kind: 'new' | 'remove',
  startupId: string,
): void {
  const screen = kind === 'new' ? ` NAME=application SCREEN=${x.screen.number}` : '';
  const text = Buffer.from(`${kind}: ID="${startupId.replace(/["\\]/g, '\\$&')}"${screen}\0`);
  for (let at = 0; at < text.length; at += bytesPerMessage) {
    const type = at === 0 ? atoms._NET_STARTUP_INFO_BEGIN : atoms._NET_STARTUP_INFO;
    x.sendClientMessage(x.root, xid, type, text.subarray(at, at + bytesPerMessage), EventMask.propertyChange);
  }
}
