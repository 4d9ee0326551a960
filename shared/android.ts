// All that goes by the names of Waydroid and its Android. What these are for can't be seen on the wire.
import { basename } from 'node:path';

/** Waydroid mounts the socket's file in its container, so it needs one that outlives its commands and the daemon. */
export function needsLastingSocket([program]: readonly string[]): boolean {
  return basename(program) === 'waydroid';
}
