import { availableParallelism } from 'node:os';
import { isatty } from 'node:tty';
import { drainLog, Log, messageOf } from '#shared/log';
import type { ActorReport } from '#shared/messages/supervisor';
import { loadAddon } from '#shared/native/load-addon';
import { system } from '#shared/native/system';
import { commandOf } from '#shared/processes';
import { services, startsOnDemand, xServices, type Service } from '#shared/services';
import { Attachment, type AttachmentHost } from './attachment';
import { Census } from './census';
import { parseCommandLine, type CommandLine } from './command-line';
import { Command } from './command/command';
import type { Launcher } from './command/launcher';
import { configure, connectToX, displayOf, hasLocalDisplay } from './configuration';
import { controlPathOf, type ControlRequest, type DaemonDescription } from './control/protocol';
import { serveControl } from './control/server';
import { presentSession } from './display-offer';
import type { XServer } from './native/xrm';
import { loadOnDemand } from './on-demand';
import { OwedCommand } from './owed-command';
import { removeIfOurs, type OwnFile } from './own-files';
import { print } from './print';
import { Recovery, type RecoveryHost } from './recovery';
import type * as EarlyClients from './systemd/early-clients.lazy';
import { takeManagerSettings } from './systemd/environment';
import type * as Notification from './systemd/notifier.lazy';
import { warmUp } from './warm-up';
import { claimSocket, inheritSocket, type WaylandSocket } from './wayland-socket';
import { Workers, type Thread } from './workers';
import { leaveWorkingDirectory } from './working-directory';

/** With more, every actor has a core to start on. */
const fewCores = 4;

/** The program's life: starts the actors and the command, and cleans up however it ends. */
export class Supervisor implements RecoveryHost, AttachmentHost {
  private readonly log = new Log('supervisor');
  private readonly workers: Workers;
  /** Open until the actors have connected: an X server resets when its last client leaves. */
  private readonly server: XServer | null;
  private readonly recovery: Recovery;
  private readonly attachment: Attachment;
  /** Null unless a service manager listens. */
  private readonly notifier: Notification.Notifier | null = null;
  private readonly owedCommand = new OwedCommand();
  /** Optimizing what runs only once would take a core from the first window. */
  private readonly endStartUp: () => void;
  private readonly socket: WaylandSocket;
  private announced = false;
  private endWaitForAnnouncement = (): void => {};
  /** Actors can be replaced only from then on. */
  private readonly announcement = new Promise<void>((resolve) => (this.endWaitForAnnouncement = resolve));
  private listensForControl = false;
  private readonly command: Command | null;
  private stopAnsweringEarlyClients = (): void => {};
  private readonly ownFiles: OwnFile[];
  private readonly census = new Census(this.log);

  constructor(
    private readonly commandLine: CommandLine,
    private readonly launcher: Launcher | null,
  ) {
    const manager = takeManagerSettings(process.env, launcher?.pid ?? process.pid);
    if (manager.notifySocket) {
      const { Notifier } = loadOnDemand<typeof Notification>('notifier');
      this.notifier = new Notifier(manager.notifySocket, manager.watchdogMilliseconds, this.log);
    }
    leaveWorkingDirectory(process.env);
    const server = (this.server = this.openFirstDisplay(manager.inheritedSocket !== null));
    const config = server
      ? configure(commandLine, process.env, server, this.log)
      : configure(
          commandLine,
          { ...process.env, DISPLAY: undefined },
          { resourceManager: () => null },
          this.log,
        );
    for (const signal of ['SIGTERM', 'SIGINT'] as const) process.on(signal, () => this.exit(0));
    process.on('SIGHUP', () => void this.reload());
    // A thread that is being replaced would never answer.
    process.on('SIGUSR2', () => void this.recovery.settled.then(() => this.census.begin(this.workers)));
    const socket = (this.socket =
      manager.inheritedSocket === null
        ? claimSocket(config.runtimeDirectory, commandLine)
        : inheritSocket(config.runtimeDirectory, manager.inheritedSocket));
    this.ownFiles = [...socket.files];
    // Nearly every program binds the seat and the clipboard in its first round trip, and a remote display makes them slow to start.
    const isDue = launcher !== null || !hasLocalDisplay(config);
    const inputStartsLate = !isDue && !config.persist && availableParallelism() <= fewCores;
    this.workers = new Workers({ ...config, listeningSocket: socket.fd, inputStartsLate }, (thread, report) =>
      this.hear(thread, report),
    );
    this.endStartUp = this.workers.tuning.hold();
    const expected = (service: Service): boolean => isDue && service === 'selection';
    this.workers.start(
      services.filter(
        (one) => (!startsOnDemand(one) || expected(one)) && (server ?? !xServices.includes(one)),
      ),
      inputStartsLate ? ['input'] : [],
    );
    this.recovery = new Recovery(this.workers, this.log, this);
    const session = server && presentSession();
    this.attachment = new Attachment(commandLine, this.workers, this.recovery, this.log, this, session);
    this.command = launcher && this.runCommand(launcher);
    if (!server) this.awaitDisplay();
  }

  giveUp(reason: string): void {
    this.exit(1, reason);
  }

  async displayFailed(reason: string): Promise<void> {
    if (!this.workers.config.persist) return this.giveUp(reason);
    await this.attachment.leave();
    this.log.warn(`${reason}; the programs wait for "12to11 -socket ${this.socket.name} -attach"`);
  }

  displayChanged(display: string | null): void {
    this.log.debug?.(display ? `attached to ${display}` : 'detached');
    this.notifier?.status(
      display ? `Serving ${this.socket.name}` : `Waiting for a display for ${this.socket.name}`,
    );
  }

  /** Null if there is none, and one may come: through systemd, or by `-attach`. */
  private openFirstDisplay(isService: boolean): XServer | null {
    try {
      return connectToX(displayOf(process.env));
    } catch (error) {
      const awaitsAttach = this.commandLine.flags.has('persist') && !process.env.DISPLAY;
      if (this.launcher || !(isService || awaitsAttach)) throw error;
      this.log.warn(`waiting for a display: ${messageOf(error)}`);
      return null;
    }
  }

  private hear(thread: Thread, report: ActorReport): void {
    const { service } = thread;
    switch (report.type) {
      case 'awaitsInput':
        this.workers.startLate();
        return this.listenForControl();
      case 'serving':
        this.workers.hasServed = true;
        this.server?.close();
        this.stopAnsweringEarlyClients();
        return this.announce();
      case 'firstWindow':
        this.endStartUp();
        return void warmUp(this.workers, this.log);
      case 'lastClientLeft':
        return this.command?.lastClientLeft();
      case 'owesX':
        return this.command?.setOwing(service, report.owes);
      case 'demanded':
        return this.attachment.demand(report.service);
      case 'windowsShown':
        return this.attachment.windowsShown();
      case 'census':
        return this.census.add(service, report.counts);
      case 'cannotStart':
      case 'crashed':
        if (report.type === 'crashed') return this.recovery.failed(thread, report.reason, report.suspect);
        // A replacement that can't start counts as one more failure.
        return this.announced ? this.recovery.failed(thread, report.reason) : this.giveUp(report.reason);
      case 'outOfStep':
        return this.recovery.resynchronize(report.reason);
      case 'owesCommand':
        this.owedCommand.text = report.command;
        return;
      case 'stopped':
        return service === 'window-manager-bridge' ? this.owedCommand.settle() : undefined;
      case 'lostX':
        return this.recovery.lostX(thread);
    }
  }

  /** The command starts while the actors do, and waits for them only when it first needs an answer. */
  private runCommand(launcher: Launcher): Command {
    const command = new Command(launcher, this.workers.clients);
    try {
      // Without these the actors can't start, and then the command mustn't.
      for (const addon of ['xcb', 'xkb_cursor']) loadAddon(addon);
    } catch (error) {
      this.exit(1, messageOf(error));
    }
    this.printSocket();
    void command.run(this.commandLine.command, this.socket).then(() => this.exit(0));
    return command;
  }

  private printSocket(): void {
    if (this.commandLine.flags.has('printsocket')) print(this.socket.name);
    else if (!this.launcher && isatty(2)) this.log.info(`serving WAYLAND_DISPLAY=${this.socket.name}`);
  }

  private awaitDisplay(): void {
    this.announce();
    if (!this.socket.inherited) return;
    const { answerEarlyClients } = loadOnDemand<typeof EarlyClients>('early-clients');
    this.stopAnsweringEarlyClients = answerEarlyClients(
      this.socket.fd,
      this.attachment,
      presentSession(),
      this.log,
    );
  }

  /** Clients can connect, and are served as soon as there has been a display. */
  private announce(): void {
    if (this.announced) return;
    const socketName = this.socket.name;
    this.announced = true;
    this.endWaitForAnnouncement();
    // From here on, a slip of the supervisor's would cost the programs their work.
    process.on('uncaughtException', (error) => this.log.bug(error));
    this.recovery.start();
    this.listenForControl();
    this.log.debug?.(`serving ${socketName}`);
    this.notifier?.ready(socketName, () => this.recovery.healthy || this.attachment.isChanging);
    if (!this.server) this.displayChanged(null);
    if (!this.command) this.printSocket();
  }

  private listenForControl(): void {
    if (this.listensForControl) return;
    this.listensForControl = true;
    const path = controlPathOf(this.workers.config.runtimeDirectory, this.socket.name);
    try {
      this.ownFiles.push(serveControl(path, (request) => this.obey(request)));
    } catch (error) {
      this.log.warn(
        `-attach and -list will not find this daemon: cannot listen at ${path}: ${messageOf(error)}`,
      );
    }
  }

  private async obey(request: ControlRequest): Promise<DaemonDescription> {
    const { attachment, workers } = this;
    await this.announcement;
    if (request.type === 'attach') await attachment.attach(request);
    if (request.type === 'detach') await attachment.detach();
    if (request.type === 'reconfigure') await attachment.reload(parseCommandLine(request.args));
    return {
      socketName: this.socket.name,
      pid: process.pid,
      display: attachment.session?.DISPLAY ?? null,
      persists: workers.config.persist,
      programs: [...new Set(workers.clients.pids())].map((pid) => commandOf(pid) ?? `pid ${pid}`),
    };
  }

  private async reload(): Promise<void> {
    await this.announcement;
    this.notifier?.reloading();
    try {
      await this.attachment.reload();
    } catch (error) {
      this.log.warn(`cannot read the resources again: ${messageOf(error)}`);
    }
    this.notifier?.reloaded();
  }

  private exit(status: number, reason?: string): void {
    if (reason) this.log.error(reason);
    this.notifier?.stopping(reason);
    for (const file of this.ownFiles.toReversed()) removeIfOurs(file);
    this.owedCommand.settle();
    drainLog();
    this.launcher?.exit(status);
    system.exitNow(status);
  }
}
