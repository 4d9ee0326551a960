// All that goes by the names of Waydroid and its Android. What these are for can't be seen on the wire.
import { basename } from 'node:path';
import { programOf } from './freedesktop/exec-line';
import type { DmabufPlane } from './messages/dmabuf';
import { fourcc } from './pixel-formats';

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

/** Its composer sends only the first plane of a video frame. Android's YV12 fixes where the other two are. */
export function impliedPlanesOf(format: number, height: number, luma: DmabufPlane): DmabufPlane[] {
  if (format !== fourcc('YV12')) return [];
  const stride = Math.ceil(luma.stride / 32) * 16;
  const first = luma.offset + luma.stride * height;
  return [first, first + stride * Math.ceil(height / 2)].map((offset) => ({ fd: luma.fd, offset, stride }));
}
