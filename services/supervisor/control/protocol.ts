// The control socket takes one line of JSON, answers with one, and hangs up.
import { join, relative, resolve } from 'node:path';
import type { Session } from '../life-cycle/display';

export type ControlRequest =
  /** A daemon of release 0.2.0 that is still running refuses it without `resources`. */
  | { readonly type: 'attach'; readonly session: Session; readonly resources: null }
  | { readonly type: 'detach' }
  | { readonly type: 'describe' }
  /** New options for a service that is running. */
  | { readonly type: 'reconfigure'; readonly args: readonly string[] };

export interface DaemonDescription {
  readonly socketName: string;
  readonly pid: number;
  readonly display: string | null;
  readonly persists: boolean;
  /** One for each connection. */
  readonly programs: readonly string[];
}

export type ControlReply = { readonly error: string } | { readonly daemon: DaemonDescription };

export const controlName = /^12to11-[\da-f]{16}\.control$/;

/**
 * Where the daemon on a Wayland socket takes orders. A sandbox that is given that socket doesn't get this one.
 * The name is a hash, because the socket's may be a path, or take all the room that an address has.
 */
export function controlPathOf(runtimeDirectory: string, socketName: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(relative(runtimeDirectory, resolve(runtimeDirectory, socketName))))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return join(runtimeDirectory, `12to11-${hash.toString(16).padStart(16, '0')}.control`);
}
