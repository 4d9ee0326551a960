import { isatty } from 'node:tty';
import type { Config } from '#shared/config';
import { drainLog, Log, messageOf } from '#shared/log';
import { loadAddon } from '#shared/native/load-addon';
import { system } from '#shared/native/system';
import { commandOf } from '#shared/processes';
import { socketNamesFor } from './command/command';
import type { Launcher } from './command/launcher';
import { runOwnCommand } from './command/own-daemon';
import { answerLauncher, launchPathIn, serviceSocketName } from './command/service';
import { controlPathOf, type ControlRequest, type DaemonDescription } from './control/protocol';
import { acceptOwn, answerControl } from './control/server';
import { loadOnDemand } from './lazy';
import { Daemon, type Surroundings } from './life-cycle/daemon';
import { Display, presentSession } from './life-cycle/display';
import { lostX } from './life-cycle/plan';
import { Sockets } from './life-cycle/sockets';
import { print } from './terminal';
import { parseCommandLine, type CommandLine } from './settings/command-line';
import { configure } from './settings/configuration';
import { leaveWorkingDirectory } from './settings/working-directory';
import type * as EarlyClients from './systemd/early-clients.lazy';
import { takeManagerSettings, type ManagerSettings } from './systemd/environment';
import type * as Notification from './systemd/notifier.lazy';

/** Toolkits try `wayland-0` unasked, so no socket has that name by default. */
function socketNamesOf({ values }: CommandLine, launcher: Launcher | null): string[] {
  if (values.socket.length > 0) return values.socket.slice(-1);
  return launcher
    ? socketNamesFor(launcher)
    : Array.from({ length: 32 }, (_, index) => `wayland-${index + 1}`);
}

/** The daemon as a program: its options, signals, control socket, command and service manager. */
export class Supervisor implements Surroundings {
  private readonly daemon: Daemon;
  /** Null unless a service manager listens. */
  private readonly notifier: Notification.Notifier | null = null;
  /** `RENDER_VISUAL` names a visual of this one. */
  private firstDisplay: Display | null = null;
  private shownDisplay: Display | null;
  private readonly isActivated: boolean;
  /** What takes the connections of each socket beside Wayland's, by its path, and the descriptors that are watched. */
  private readonly answerers = new Map<string, (fd: number) => void>();
  private readonly watched = new Set<number>();

  static async start(commandLine: CommandLine, launcher: Launcher | null): Promise<Supervisor> {
    const log = new Log('supervisor');
    const manager = takeManagerSettings(process.env, launcher?.pid ?? process.pid);
    leaveWorkingDirectory(process.env);
    const display = await Display.connect(presentSession()).catch((error: unknown) => {
      // One may come: through systemd, or by `-attach`.
      const mayWait =
        manager.inheritedSockets.length > 0 || (commandLine.flags.has('persist') && !process.env.DISPLAY);
      if (launcher || !mayWait) throw error;
      log.warn(`waiting for a display: ${messageOf(error)}`);
      return null;
    });
    try {
      await display?.checkExtensions();
      return new Supervisor(commandLine, launcher, manager, display, log);
    } catch (error) {
      display?.close();
      throw error;
    }
  }

  private constructor(
    private commandLine: CommandLine,
    private readonly launcher: Launcher | null,
    { inheritedSockets, notifySocket, watchdogMilliseconds }: ManagerSettings,
    display: Display | null,
    private readonly log: Log,
  ) {
    if (notifySocket) {
      const { Notifier } = loadOnDemand<typeof Notification>('notifier');
      this.notifier = new Notifier(notifySocket, watchdogMilliseconds, log);
    }
    const config = this.configure((this.shownDisplay = display));
    // Without these the actors can't start, and then the command mustn't.
    if (launcher) for (const addon of ['xcb', 'xkb_cursor']) loadAddon(addon);
    for (const signal of ['SIGTERM', 'SIGINT'] as const) process.on(signal, () => daemon.end(0));
    process.on('SIGHUP', () => void this.reload());
    process.on('SIGUSR2', () => void daemon.takeCensus());
    this.isActivated = inheritedSockets.length > 0;
    const directory = config.runtimeDirectory;
    const sockets = this.isActivated
      ? Sockets.inherit(directory, inheritedSockets)
      : Sockets.claim(directory, socketNamesOf(commandLine, launcher));
    this.answerers.set(controlPathOf(directory, sockets.name), (fd) =>
      answerControl(fd, (request) => this.obey(request)),
    );
    if (sockets.name === serviceSocketName && !launcher)
      this.answerers.set(launchPathIn(directory), (fd) => answerLauncher(fd, daemon, log));
    for (const path of this.answerers.keys()) sockets.add(path);
    const startupId = (!this.isActivated && process.env.DESKTOP_STARTUP_ID) || null;
    const daemon = (this.daemon = new Daemon({ display, config }, sockets, startupId, this, log));
    // Nearly every program binds the clipboard in its first round trip, and a remote display makes that slow to start.
    daemon.loop.edit(({ demanded }) => (launcher || display?.x.isRemote) && demanded.add('selection'));
    // The log must be able to say that no thread can be had.
    system.startLog();
    if (launcher) {
      // The command starts while the actors do, and waits for them only when it first needs an answer.
      this.printSocket();
      void runOwnCommand(daemon, launcher, commandLine.command, inheritedSockets);
    }
    if (!display && this.isActivated)
      loadOnDemand<typeof EarlyClients>('early-clients').answerEarlyClients(
        inheritedSockets[0],
        daemon,
        presentSession(),
        log,
      );
    void daemon.loop.until(() => !display || daemon.loop.actual.hasServed).then(() => this.announce());
  }

  configure(display: Display | null, quiet = false): Config {
    const { DISPLAY, XMODIFIERS } = display?.session ?? {};
    const first = (this.firstDisplay ??= display);
    const environment = {
      ...process.env,
      DISPLAY,
      XMODIFIERS,
      ...(DISPLAY !== first?.session.DISPLAY && { RENDER_VISUAL: undefined }),
    };
    return configure(
      this.commandLine,
      environment,
      display?.resources ?? null,
      quiet ? { warn() {} } : this.log,
    );
  }

  listening(): void {
    for (const [path, answer] of this.answerers) {
      const fd = this.daemon.sockets.descriptorAt(path);
      if (fd === undefined || this.watched.has(fd)) continue;
      this.watched.add(fd);
      acceptOwn(fd, answer);
    }
  }

  moved(display: Display | null): void {
    if (display === this.shownDisplay) return;
    this.shownDisplay = display;
    this.log.debug?.(display ? `attached to ${display.session.DISPLAY}` : 'detached');
    this.showStatus();
  }

  exit(status: number, reason?: string): void {
    if (reason) this.log.error(reason);
    this.notifier?.stopping(reason);
    drainLog();
    this.launcher?.exit(status);
    // A logout is no failure, and earlier releases' units would start us again after one.
    system.exitNow(this.isActivated && reason === lostX ? 0 : status);
  }

  /** Clients can connect, and are served as soon as there has been a display. */
  private announce(): void {
    const { name } = this.daemon.sockets;
    // From here on, a slip of the supervisor's would cost the programs their work.
    process.on('uncaughtException', (error) => this.log.bug(error));
    this.log.debug?.(`serving ${name}`);
    this.notifier?.ready(name);
    if (!this.shownDisplay) this.showStatus();
    if (!this.launcher) this.printSocket();
  }

  private showStatus(): void {
    this.notifier?.status(
      `${this.shownDisplay ? 'Serving' : 'Waiting for a display for'} ${this.daemon.sockets.name}`,
    );
  }

  private printSocket(): void {
    const { name } = this.daemon.sockets;
    if (this.commandLine.flags.has('printsocket')) print(name);
    else if (!this.launcher && isatty(2)) this.log.info(`serving WAYLAND_DISPLAY=${name}`);
  }

  private async obey(request: ControlRequest): Promise<DaemonDescription> {
    const { daemon } = this;
    if (request.type === 'attach') await daemon.attach(request.session);
    if (request.type === 'detach') await daemon.detach();
    if (request.type === 'reconfigure') {
      this.commandLine = parseCommandLine(request.args);
      await daemon.reload(this.commandLine.flags.has('persist'));
    }
    return {
      socketName: daemon.sockets.name,
      pid: process.pid,
      display: daemon.place.display?.session.DISPLAY ?? null,
      persists: daemon.place.config.persist,
      programs: [...new Set(daemon.threads.clients.pids())].map((pid) => commandOf(pid) ?? `pid ${pid}`),
    };
  }

  private async reload(): Promise<void> {
    this.notifier?.reloading();
    try {
      await this.daemon.reload();
    } catch (error) {
      this.log.warn(`cannot read the resources again: ${messageOf(error)}`);
    }
    this.notifier?.reloaded();
  }
}
