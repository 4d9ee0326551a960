import { UserError } from '../terminal';

/** What a service manager has told this process. sd_listen_fds(3), sd_notify(3) and sd_watchdog_enabled(3) define it. */
export interface ManagerSettings {
  /** None, the Wayland socket, or that and the launchers' socket. */
  readonly inheritedSockets: readonly number[];
  readonly notifySocket: string | null;
  readonly watchdogMilliseconds: number | null;
}

const firstInheritedFd = 3;

export const managerVariables = [
  'LISTEN_PID',
  'LISTEN_FDS',
  'LISTEN_FDNAMES',
  'WATCHDOG_PID',
  'WATCHDOG_USEC',
  'NOTIFY_SOCKET',
] as const;

/** Takes the variables out of `environment`, since they don't apply to the programs that we run. `mainPid` is the process that it started. */
export function takeManagerSettings(environment: NodeJS.ProcessEnv, mainPid: number): ManagerSettings {
  const take = (name: string): string | null => {
    const value = environment[name];
    delete environment[name];
    return value || null;
  };
  const pid = String(mainPid);
  const [listenPid, listenFds] = ['LISTEN_PID', 'LISTEN_FDS', 'LISTEN_FDNAMES'].map(take);
  const [watchdogPid, watchdogMicroseconds] = ['WATCHDOG_PID', 'WATCHDOG_USEC'].map(take);
  const sockets = listenPid === pid ? Number(listenFds) : 0;
  if (sockets > 2)
    throw new UserError(`systemd passed ${sockets} sockets; run 12to11 -install-service again`);
  return {
    inheritedSockets: Array.from({ length: sockets }, (_, index) => firstInheritedFd + index),
    notifySocket: take('NOTIFY_SOCKET'),
    watchdogMilliseconds: ((watchdogPid ?? pid) === pid && Number(watchdogMicroseconds) / 1000) || null,
  };
}
