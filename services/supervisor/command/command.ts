import { closeSync, fstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { drainLog } from '#shared/log';
import { Readiness, system } from '#shared/native/system';
import { managerVariables } from '../systemd/environment';
import { letGoOf, type Launcher } from './launcher';
import { allProcesses, isOurs, statusOf, variablesOf } from './process-list';
import { toolkitVariables } from './toolkit-variables';

/** How long an orphan that may be the command's has to connect. Chromium writes over its variables first. */
const graceMilliseconds = 15_000;
const firstPauseMilliseconds = 10;
const pollMilliseconds = 500;
/** Time to end in, if nothing needs us. A caller that reads our log to its end then finds the socket gone. */
const lastWordsMilliseconds = 300;

async function endOf(pid: number): Promise<void> {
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

function findDescendant(socketName: string): Descendant | null {
  const self = statusOf(process.pid);
  if (!self) return null;
  let orphan: Descendant | null = null;
  for (const { pid, parent, started } of allProcesses()) {
    if (pid === self.pid || parent === self.pid || started < self.started) continue;
    const variables = variablesOf(pid);
    if (variables.includes(`WAYLAND_DISPLAY=${socketName}`)) return { pid, certain: true };
    // We are an orphan of the same process, so the command's have our parent.
    if (variables.length === 0 && parent === self.parent && isOurs(pid)) orphan = { pid, certain: false };
  }
  return orphan;
}

async function endOfDescendants(socketName: string): Promise<void> {
  let doubtedFor = 0;
  for (let found; (found = findDescendant(socketName));) {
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

/** `$(12to11 COMMAND 2>&1)` waits for the end of its pipe. A file or a terminal can go on taking our log. */
function leaveCallersPipe(): void {
  const stderr = fstatSync(2);
  if (!stderr.isFIFO() && !(stderr.isSocket() && !process.env.JOURNAL_STREAM)) return;
  drainLog();
  letGoOf(2);
}

/**
 * `12to11 COMMAND`, from the daemon's side. Resolves when the command has ended, no client is connected, and nothing that
 * it forked could connect. `noClients` resolves with whether it had to wait.
 */
export async function runCommand(
  launcher: Launcher,
  words: readonly string[],
  socketName: string,
  inheritedSocket: number | null,
  noClients: () => Promise<boolean>,
): Promise<void> {
  const ended = endOf(launcher.pid);
  launcher.run(words.length, {
    set: toolkitVariables(process.env, socketName),
    // libwayland would prefer `WAYLAND_SOCKET`, which belongs to some other compositor.
    unset: ['WAYLAND_SOCKET', ...(inheritedSocket === null ? [] : managerVariables)],
    close: inheritedSocket === null ? [] : [inheritedSocket],
  });
  await ended;
  setTimeout(leaveCallersPipe, lastWordsMilliseconds);
  await noClients();
  do await endOfDescendants(socketName);
  while (await noClients());
}
