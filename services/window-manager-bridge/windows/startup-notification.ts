import { Predefined } from '#shared/x/atoms';
import { EventMask } from '#shared/x/events';
import { setText, setWords } from '#shared/x/properties';
import type { Activation } from '#shared/messages/windows';
import type { WindowHandle } from './window-handle';

const bytesPerMessage = 20;

/** What a launcher's `DESKTOP_STARTUP_ID` says. */
export function activationOf(startupId: string): Activation {
  return { startupId, time: Number(/_TIME(\d{1,10})$/.exec(startupId)?.[1] ?? 0) >>> 0 };
}

/** Lets the window manager tell that the user asked for this window. */
export function recordActivation({ x, xid, atoms }: WindowHandle, { time, startupId }: Activation): void {
  if (time) setWords(x, xid, atoms._NET_WM_USER_TIME, Predefined.CARDINAL, [time]);
  if (startupId) setText(x, xid, atoms._NET_STARTUP_ID, atoms.UTF8_STRING, startupId);
}

/** Ends the launcher's busy cursor. */
export function finishStartup({ x, xid, atoms }: WindowHandle, startupId: string): void {
  const text = Buffer.from(`remove: ID="${startupId.replace(/["\\]/g, '\\$&')}"\0`);
  for (let at = 0; at < text.length; at += bytesPerMessage) {
    const type = at === 0 ? atoms._NET_STARTUP_INFO_BEGIN : atoms._NET_STARTUP_INFO;
    x.sendClientMessage(x.root, xid, type, text.subarray(at, at + bytesPerMessage), EventMask.propertyChange);
  }
}
