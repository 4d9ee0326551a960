import { closeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { rewritesItsEntries } from '#shared/android';
import { Readiness, system } from '#shared/native/system';
import { variablesOf } from '#shared/processes';
import type * as Programs from '../installing/programs.lazy';
import { loadOnDemand } from '../lazy';
import type { Sockets } from '../life-cycle/sockets';
import type { Changes, Launcher } from './launcher';
import { allProcesses, directoryOf, isOurs, statusOf } from './process-list';
import { examineProgram } from './program';
import { changesFor } from './toolkits';

/** How long an orphan that may be the command's has to connect. Chromium writes over its variables first. */
const graceMilliseconds = 15_000;
const firstPauseMilliseconds = 10;
const pollMilliseconds = 500;

export async function endOf(pid: number): Promise<void> {
  let fd: number;
  try {
    fd = system.openProcess(pid);
  } catch {
    // It has ended already, or the kernel is older than 5.3.
    while (statusOf(pid)) await sleep(pollMilliseconds);
    return;
  }
  await new Promise<void>((resolve) => {
    const watcher = new system.Watcher(fd, () => resolve(watcher.close()));
    watcher.watch(Readiness.readable);
  });
  closeSync(fd);
}

interface Descendant {
  readonly pid: number;
  /** Whether it is known to have our socket's name. */
  readonly certain: boolean;
}

/** What tells a command's descendants from other processes. */
interface Origin {
  readonly socketName: string;
  readonly started: number;
  /** One of these adopts its orphans. */
  readonly ancestors: readonly number[];
}

function originOf(pid: number, socketName: string): Origin {
  const ancestors: number[] = [];
  for (let status = statusOf(pid); status?.parent; status = statusOf(status.parent))
    ancestors.push(status.parent);
  return { socketName, started: statusOf(pid)?.started ?? Infinity, ancestors };
}

function findDescendant(origin: Origin): Descendant | null {
  let orphan: Descendant | null = null;
  for (const { pid, parent, started } of allProcesses()) {
    if (pid === process.pid || parent === process.pid || started < origin.started) continue;
    const variables = variablesOf(pid);
    if (variables.includes(`WAYLAND_DISPLAY=${origin.socketName}`)) return { pid, certain: true };
    if (variables.length === 0 && origin.ancestors.includes(parent) && isOurs(pid))
      orphan = { pid, certain: false };
  }
  return orphan;
}

async function endOfDescendants(origin: Origin): Promise<void> {
  let doubtedFor = 0;
  for (let found; (found = findDescendant(origin));) {
    if (found.certain) {
      doubtedFor = 0;
      await endOf(found.pid);
    } else {
      if (doubtedFor >= graceMilliseconds) return;
      const pause = Math.min(pollMilliseconds, doubtedFor || firstPauseMilliseconds);
      doubtedFor += pause;
      await sleep(pause);
    }
  }
}

/** snapd lets only `wayland-[0-9]*` through, and Flatpak `wayland-*`. No toolkit guesses these. */
export function socketNamesFor({ pid }: Launcher): string[] {
  return Array.from({ length: 32 }, (_, index) => `wayland-12to11-${pid}${index ? `-${index}` : ''}`);
}

/** `12to11 COMMAND`, from a daemon's side. */
export class Command {
  readonly ended: Promise<void>;
  private readonly origin: Origin;

  /** Runs it on that socket. */
  constructor(
    launcher: Launcher,
    words: readonly string[],
    socket: Pick<Sockets, 'name' | 'path'>,
    { set = {}, unset = [], close = [], heading = '12to11: ' }: Partial<Changes> = {},
  ) {
    this.ended = endOf(launcher.pid);
    this.origin = originOf(launcher.pid, socket.name);
    if (rewritesItsEntries(words)) loadOnDemand<typeof Programs>('programs').keepAdded();
    const program = examineProgram(words, launcher.environment, directoryOf(launcher.pid));
    const changes = changesFor(program, words, launcher.environment, socket);
    launcher.run(words.length, {
      ...changes,
      set: { ...changes.set, ...set },
      unset: [...changes.unset, ...unset],
      close,
      heading,
    });
  }

  /**
   * Resolves when the command has ended, no client is connected, and nothing that it forked could connect.
   * `noClients` resolves with whether it had to wait.
   */
  async needsNoSocket(noClients: () => Promise<boolean>): Promise<void> {
    await this.ended;
    await noClients();
    do await endOfDescendants(this.origin);
    while (await noClients());
  }
}
