import { fstatSync } from 'node:fs';
import { drainLog, errorHeading } from '#shared/log';
import type { Daemon } from '../life-cycle/daemon';
import { managerVariables } from '../systemd/environment';
import { Command } from './command';
import { letGoOf, type Launcher } from './launcher';
import { lookVariables } from './look-variables';

/** Time to end in, if nothing needs us. A caller that reads our log to its end then finds the socket gone. */
const lastWordsMilliseconds = 300;

/** `$(12to11 COMMAND 2>&1)` waits for the end of its pipe. A file or a terminal can go on taking our log. */
function leaveCallersPipe(): void {
  const stderr = fstatSync(2);
  if (!stderr.isFIFO() && !(stderr.isSocket() && !process.env.JOURNAL_STREAM)) return;
  drainLog();
  letGoOf(2);
}

/** Runs the command that this daemon was started for, and ends with it. */
export async function runOwnCommand(
  daemon: Daemon,
  launcher: Launcher,
  words: readonly string[],
  inheritedSockets: readonly number[],
): Promise<void> {
  const { sockets, entrances } = daemon;
  for (const fd of [0, 1]) letGoOf(fd);
  const { set, unset } = await lookVariables(daemon.place, launcher.environment);
  const command = new Command(launcher, words, sockets, {
    set,
    unset: [...unset, ...(inheritedSockets.length > 0 ? managerVariables : [])],
    close: inheritedSockets,
    heading: errorHeading(),
  });
  void command.ended.then(() => setTimeout(leaveCallersPipe, lastWordsMilliseconds));
  await command.needsNoSocket(async () => daemon.loop.actual.hasServed && entrances.noClients(sockets));
  daemon.end(0);
}
