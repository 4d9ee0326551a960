// What goes by the names of Waydroid and its Android. What these are for can't be seen on the wire.
import { basename } from 'node:path';
import { programOf } from './freedesktop/exec-line';

/** Waydroid mounts the socket's file in its container, so it needs one that outlives its commands and the daemon. */
export function needsLastingSocket(words: readonly string[]): boolean {
  return basename(programOf(words)) === 'waydroid';
}

/**
 * Waydroid also writes its launchers anew, but only while Android runs. They need us only to start Android, so the daemon
 * that serves it can put our command back in time.
 */
export const rewritesItsEntries = needsLastingSocket;

/** Its composer draws no frame, asks for none, and aborts at any event of a drag. */
export function isAndroidWindow(appId: string | undefined): boolean {
  return /^(Waydroid$|waydroid\.)/.test(appId ?? '');
}
