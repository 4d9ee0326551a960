import { execFile } from 'node:child_process';
import { closeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Log } from '#shared/log';
import { Readiness, system } from '#shared/native/system';
import type { Daemon } from '../life-cycle/daemon';
import { sessionVariables, type Session } from '../life-cycle/display';

/** At login, a program may start just before the session has told systemd of its display. */
const retryMilliseconds = [0, 250, 500, 1000];
const systemctlMilliseconds = 5000;

/** What `systemctl --user import-environment` has put there since we were started. */
function sessionOfManager(): Promise<Session> {
  return new Promise((resolve) => {
    execFile('systemctl', ['--user', 'show-environment'], { timeout: systemctlMilliseconds }, (_, output) => {
      const valueOf = (name: string): string | undefined =>
        // A value with special characters comes as $'…'.
        new RegExp(`^${name}=(.*)$`, 'm')
          .exec(output)?.[1]
          .replace(/^\$'(.*)'$/, (_whole, quoted: string) => quoted.replace(/\\(.)/g, '$1'));
      resolve(Object.fromEntries(sessionVariables.map((name) => [name, valueOf(name)])));
    });
  });
}

/**
 * For a service that systemd has started without a working display. Ending would have it started again for the
 * same client until systemd gives the socket up. So it stays, and each client makes it look for a display.
 */
export function answerEarlyClients(socket: number, daemon: Daemon, own: Session, log: Log): void {
  let waiting = true;

  /** Returns why there is none, or null. */
  const findDisplay = async (): Promise<string | null> => {
    let problem = 'DISPLAY is not set';
    for (const session of [own, await sessionOfManager()].filter(({ DISPLAY }) => DISPLAY)) {
      if (daemon.place.display) return null;
      try {
        await daemon.attach(session);
        return null;
      } catch (error) {
        problem = messageOf(error);
      }
    }
    return problem;
  };

  const answer = async (): Promise<void> => {
    watcher.watch(Readiness.none);
    let problem: string | null = null;
    for (const pause of retryMilliseconds) {
      await sleep(pause);
      if (!waiting || !(problem = await findDisplay())) break;
    }
    if (waiting && problem) {
      log.warn(`refused a client: ${problem}`);
      for (let client; (client = system.accept(socket)) >= 0;) closeSync(client);
    }
    watcher.watch(Readiness.readable);
  };

  const watcher = new system.Watcher(socket, () => void answer());
  watcher.watch(Readiness.readable);
  void daemon.loop
    .until(() => daemon.loop.actual.hasServed)
    .then(() => {
      waiting = false;
      watcher.close();
    });
}
