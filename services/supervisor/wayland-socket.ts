import { closeSync, constants, lstatSync, openSync, rmSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import type { CommandLine } from './command-line';
import { ownFileAt, type OwnFile } from './own-files';
import { UserError } from './user-error';

const mostPathBytes = 107;

/** It listens from the start. Clients wait in the kernel's queue until the gateway takes them. */
export interface WaylandSocket {
  readonly name: string;
  readonly fd: number;
  /** With the lock file that tells other compositors that its name is taken. */
  readonly files: readonly OwnFile[];
  /** Whether it is systemd's. */
  readonly inherited: boolean;
}

/** Toolkits try `wayland-0` unasked, so no socket has that name by default, and a command's has one that nobody guesses. */
function namesOf({ values, command }: CommandLine): string[] {
  if (values.socket.length > 0) return values.socket.slice(-1);
  const prefix = command.length > 0 ? `12to11-${process.pid}` : 'wayland';
  return Array.from({ length: 32 }, (_, index) => `${prefix}-${index + 1}`);
}

/** Takes the first name that no running compositor holds. */
export function claimSocket(directory: string, commandLine: CommandLine): WaylandSocket {
  const names = namesOf(commandLine);
  for (const name of names) {
    const path = resolve(directory, name);
    const lockPath = `${path}.lock`;
    if (Buffer.byteLength(path) > mostPathBytes)
      throw new UserError(`the socket's path is too long: ${path}`);
    try {
      const lock = openSync(lockPath, constants.O_CREAT | constants.O_RDWR, 0o600);
      if (system.tryLock(lock) && reclaim(path)) {
        const fd = system.listen(path, 0o700);
        return { name, fd, files: [lockPath, path].map(ownFileAt), inherited: false };
      }
      closeSync(lock);
    } catch (error) {
      throw new UserError(`cannot listen at ${path}: ${messageOf(error)}`);
    }
  }
  const taken = names.length === 1 ? `${names[0]} is` : `${names[0]} to ${names.at(-1)} are`;
  throw new UserError(`cannot listen in ${directory}: ${taken} in use`);
}

/** The file stays systemd's. */
export function inheritSocket(directory: string, fd: number): WaylandSocket {
  const path = system.listeningPath(fd);
  if (!path)
    throw new UserError('the socket from systemd must be a ListenStream= with a path, and Accept=no');
  return {
    name: dirname(path) === resolve(directory) ? basename(path) : path,
    fd,
    files: [],
    inherited: true,
  };
}

/** Removes the socket of a compositor that died. Returns false if something else has that name. */
function reclaim(path: string): boolean {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return true;
  if (!existing.isSocket() || answers(path)) return false;
  rmSync(path);
  return true;
}

/** A socket that systemd or a proxy holds has no lock file, but is not stale. */
function answers(path: string): boolean {
  try {
    closeSync(system.connect(path));
    return true;
  } catch {
    return false;
  }
}
