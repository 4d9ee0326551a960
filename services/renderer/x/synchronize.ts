import type { Xcb } from '../native/xcb';
import { errorCode, eventBytes } from './event';

/** `SYNCHRONIZE`: a round trip after each request, so that an error is reported with its caller. */
export function checkingEachRequest(xcb: Xcb, reportError: (caller: string) => void): Xcb {
  const postponed: Uint8Array[] = [];
  const check = (): void => {
    xcb.awaitReply(xcb.get_input_focus());
    while (xcb.nextEvent(false, eventBytes)) {
      if (eventBytes[0] === errorCode)
        reportError(`, ${new Error().stack?.split(/\n +/).slice(3, 8).join(', ')}`);
      else postponed.push(eventBytes.slice());
    }
  };
  const nextEvent: Xcb['nextEvent'] = (mayRead, into) => {
    const event = postponed.shift();
    if (event) into.set(event);
    return event !== undefined || xcb.nextEvent(mayRead, into);
  };
  const methods = xcb as unknown as Record<string, (...args: unknown[]) => unknown>;
  const checked =
    (name: string) =>
    (...args: unknown[]): unknown => {
      const result = methods[name](...args);
      if (name.includes('_')) check();
      return result;
    };
  return new Proxy(xcb, { get: (_, name: string) => (name === 'nextEvent' ? nextEvent : checked(name)) });
}
