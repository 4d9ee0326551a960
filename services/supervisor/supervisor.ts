import { readdirSync, rmSync } from 'node:fs';
import { Log } from '#shared/log';
import type { ActorReport } from '#shared/messages/supervisor';
import { system } from '#shared/native/system';
import { services, type Service } from '#shared/services';
import { Command } from './command/command';
import type { Launcher } from './command/launcher';
import type { CommandLine } from './command-line';
import { optimizeSooner } from './compiler-tuning';
import { configure, connectToX, displayOf } from './configuration';
import type { XServer } from './native/xrm';
import { loadOnDemand } from './on-demand';
import { OwedCommand } from './owed-command';
import { print } from './print';
import { Recovery } from './recovery';
import { reload } from './reload';
import { takeManagerSettings } from './systemd/environment';
import type * as Notification from './systemd/notifier.lazy';
import { Workers } from './workers';
import { leaveWorkingDirectory } from './working-directory';

/** The program's life: starts the actors and the command, and cleans up however it ends. */
export class Supervisor {
  private readonly log = new Log('supervisor');
  private readonly workers: Workers;
  /** Open until the actors have connected: an X server resets when its last client leaves. */
  private readonly server: XServer;
  private readonly recovery: Recovery;
  /** Null unless a service manager listens. */
  private readonly notifier: Notification.Notifier | null = null;
  private readonly owedCommand = new OwedCommand();
  private serving = false;
  private command: Command | null = null;
  /** Null until the gateway has made the socket, or failed to. */
  private claimedPaths: readonly string[] | null = null;
  private exitStatus: number | null = null;
  private readonly counted = new Set<Service>();

  constructor(
    private readonly commandLine: CommandLine,
    private readonly launcher: Launcher | null,
  ) {
    const { inheritedSocket, notifySocket, watchdogMilliseconds } = takeManagerSettings(
      process.env,
      launcher?.pid ?? process.pid,
    );
    if (notifySocket) {
      const { Notifier } = loadOnDemand<typeof Notification>('notifier');
      this.notifier = new Notifier(notifySocket, watchdogMilliseconds, this.log);
    }
    this.server = connectToX(displayOf(process.env));
    const config = configure(commandLine, process.env, this.server, this.log, inheritedSocket);
    leaveWorkingDirectory(process.env);
    for (const signal of ['SIGTERM', 'SIGINT'] as const) process.on(signal, () => this.exit(0));
    process.on('SIGHUP', () => void this.reload());
    process.on('SIGUSR2', () => void this.orderCensus());
    this.workers = new Workers(config, (service, report) => this.hear(service, report));
    this.recovery = new Recovery(this.workers, this.log, (reason) => this.exit(1, reason));
  }

  private hear(service: Service, report: ActorReport): void {
    switch (report.type) {
      case 'claimed':
        this.claimedPaths = report.paths;
        return this.exitStatus === null ? undefined : this.exit(this.exitStatus);
      case 'serving':
        return void this.announce(report.socketName);
      case 'lastClientLeft':
        return this.command?.lastClientLeft();
      case 'census':
        return this.printCensus(service, report.counts);
      case 'cannotStart':
      case 'crashed':
        if (service === 'protocol-gateway') this.claimedPaths ??= [];
        // A replacement that can't start counts as one more failure.
        return report.type === 'cannotStart' && !this.serving
          ? this.exit(1, report.reason)
          : this.recovery.failed(service, report.reason);
      case 'owesCommand':
        this.owedCommand.text = report.command;
        return;
      case 'stopped':
        return service === 'window-manager-bridge' ? this.owedCommand.settle() : undefined;
      case 'lostX':
        return this.recovery.lostX(service);
    }
  }

  private async announce(socketName: string): Promise<void> {
    const { flags, command } = this.commandLine;
    this.serving = true;
    this.server.close();
    this.recovery.start();
    this.log.debug?.(`serving ${socketName}`);
    this.notifier?.ready(socketName, () => this.recovery.healthy);
    if (flags.has('printsocket')) print(socketName);
    if (this.launcher) {
      this.command = new Command(this.launcher, this.workers.clients);
      void this.command
        .run(command, socketName, this.workers.config.inheritedSocket)
        .then(() => this.exit(0));
    }
    await optimizeSooner();
  }

  private async reload(): Promise<void> {
    if (!this.serving) return;
    this.notifier?.reloading();
    reload(this.commandLine, this.workers, this.recovery, this.log);
    await this.recovery.settled;
    this.notifier?.reloaded();
  }

  /** A thread that is being replaced would never answer. */
  private async orderCensus(): Promise<void> {
    await this.recovery.settled;
    this.counted.clear();
    this.workers.order({ type: 'census' });
  }

  private printCensus(service: Service, counts: Readonly<Record<string, number>>): void {
    const pairs = Object.entries(counts).map(([name, count]) => `${name}=${count}`);
    this.log.info(`census ${service} ${pairs.join(' ')}`);
    if (this.counted.add(service).size < services.length) return;
    this.counted.clear();
    this.log.info(`census process descriptors=${readdirSync('/proc/self/fd').length - 1}`);
  }

  /** Only the first reason counts: when X goes, every actor reports it. */
  private exit(status: number, reason?: string): void {
    if (this.exitStatus === null) {
      if (reason) this.log.error(reason);
      this.notifier?.stopping(reason);
    }
    this.exitStatus ??= status;
    // The gateway may be making the socket at this moment. Its report brings us back here.
    if (this.claimedPaths === null) return;
    for (const path of this.claimedPaths) rmSync(path, { force: true });
    this.launcher?.exit(this.exitStatus);
    this.owedCommand.settle();
    system.exitNow(this.exitStatus);
  }
}
