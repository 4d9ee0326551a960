import { isDeepStrictEqual } from 'node:util';
import type { Config } from '#shared/config';
import type { Log } from '#shared/log';
import type { ActorReport, ActorTable } from '#shared/messages/supervisor';
import { xServices, type Service } from '#shared/services';
import { within } from '#shared/within';
import type { ClientId } from '#shared/wire/ref';
import { UserError } from '../terminal';
import { Census } from './census';
import { Display, type Session } from './display';
import { Entrances } from './entrances';
import { Loop, type Effects } from './loop';
import { OwedCommand } from './owed-command';
import { isSettled, type Place, type Trial } from './plan';
import type { Sockets } from './sockets';
import { Threads, type Thread } from './threads';
import { watchActors } from './watchdog';

const connectMilliseconds = 10_000;
/** For the actors to finish on one display and learn the next, which takes dozens of round trips on a slow link. */
const attachMilliseconds = 60_000;
/** A window manager need not map a window at all. */
const windowsMilliseconds = 5000;
const stopCheckMilliseconds = 500;
/** For an actor to finish what is under way, such as a paste. */
const farewellMilliseconds = 30_000;
/** A graphics driver may take this long to reset the GPU, and its thread can't be ended meanwhile. */
const stuckMilliseconds = 120_000;

/** What the daemon needs of the program around it. */
export interface Surroundings {
  /** It reports bad settings, unless it is `quiet`. */
  configure(display: Display, quiet?: boolean): Config;
  /** The sockets' files have been made, or some of them. */
  listening(): void;
  moved(display: Display | null): void;
  exit(status: number, reason?: string): void;
}

/** Joins the loop to the world. First come the commands, which edit what is wanted, and then the loop's effects. */
export class Daemon implements Effects<Display> {
  readonly loop: Loop<Display>;
  readonly threads = new Threads((thread, report) => this.hear(thread, report));
  readonly entrances = new Entrances(this.threads);
  private readonly census: Census;
  private readonly owedCommand = new OwedCommand();
  private onWindowsShown = (): void => {};

  constructor(
    place: Place<Display>,
    readonly sockets: Sockets,
    private readonly startupId: string | null,
    private readonly surroundings: Surroundings,
    private readonly log: Log,
  ) {
    this.census = new Census(log);
    this.loop = new Loop(place, this, log);
    if (place.display) this.hold(place.display);
    void watchActors(this.threads, (thread) => this.suspectHang(thread));
  }

  get place(): Place<Display> {
    return this.loop.wanted.place;
  }

  /** Resolves once the windows are there. It rejects with a `UserError`, and the daemon is then where it was. */
  async attach(session: Session): Promise<void> {
    const { loop } = this;
    if (!loop.wanted.trial && this.place.display?.isOf(session)) return;
    const display = await Display.connect(session, connectMilliseconds);
    let config: Config;
    try {
      await within(connectMilliseconds, display.checkExtensions());
      config = this.surroundings.configure(display);
    } catch (error) {
      display.close();
      throw error;
    }
    while (loop.wanted.trial) await loop.until(() => !loop.wanted.trial);
    if (this.place.display?.isOf(session)) return display.close();

    const trial: Trial<Display> = { fallback: this.place, failure: null };
    loop.edit((wanted) => Object.assign(wanted, { place: { display, config }, trial }));
    this.hold(display);
    const isOver = (): boolean => loop.wanted.trial !== trial;
    const isInTime = await this.windowsShown(isOver);
    loop.edit((wanted) => {
      if (!isOver() && isInTime) wanted.trial = null;
      else trial.failure ??= 'the X server does not answer';
    });
    if (trial.failure === null) return;
    await this.windowsShown(() => this.place.display === null);
    throw new UserError(`cannot attach to ${config.display}: ${trial.failure}`);
  }

  async detach(): Promise<void> {
    const { loop } = this;
    while (loop.wanted.trial) await loop.until(() => !loop.wanted.trial);
    loop.edit((wanted) => (wanted.place = { ...wanted.place, display: null }));
    await loop.settled();
  }

  /** Reads the resources again, starts the renderer that they choose under the running clients, and looks at the sockets. */
  async reload(persist = this.place.config.persist): Promise<void> {
    const { loop } = this;
    loop.edit((wanted, actual) => {
      wanted.place = { ...wanted.place, config: { ...wanted.place.config, persist } };
      actual.socketsAreWhole &&= this.entrances.all.every(({ areWhole }) => areWhole);
      for (const failure of actual.failures.values()) failure.retryAt = 0;
    });
    const { display, config: before } = this.place;
    // An attach reads them anyway.
    if (!display) return;
    await display.readResources();
    if (display !== this.place.display) return;
    const config = this.surroundings.configure(display);
    loop.edit((wanted) => {
      wanted.place = { display, config };
      // The style is agreed on once, when the input method connects.
      const keepsInput = isDeepStrictEqual(config.resources.ximStyles, before.resources.ximStyles);
      for (const service of keepsInput ? (['renderer'] as const) : (['renderer', 'input'] as const))
        wanted.revisions[service] = (wanted.revisions[service] ?? 0) + 1;
    });
    this.log.debug?.('read the resources again');
    await loop.settled();
  }

  /** The actors first finish what is under way, and put back what they changed. A second call doesn't wait for that. */
  end(status: number, reason?: string): void {
    const { end } = this.loop.wanted;
    if (end) return this.exit(end.status, end.reason);
    this.removeSockets();
    this.loop.edit((wanted) => (wanted.end = { status, reason }));
  }

  /** Takes clients from a command's socket too, until `entrances.close`. */
  serve(sockets: Sockets, startupId: string | null = null): void {
    this.entrances.open(sockets, startupId);
    sockets.watch(() => this.loop.edit((_, actual) => (actual.socketsAreWhole = false)));
  }

  /** Reloads only if the resources have changed, so that a command has those that a daemon of its own would read. */
  async refresh(): Promise<void> {
    const { display, config } = this.place;
    await display?.readResources();
    if (display && !isDeepStrictEqual(this.surroundings.configure(display, true), config))
      await this.reload();
  }

  /** A thread that is being replaced would never answer. */
  async takeCensus(): Promise<void> {
    await this.loop.settled();
    this.census.begin(this.threads);
  }

  start(services: readonly Service[], table: ActorTable): ReadonlyMap<Service, unknown> {
    return this.threads.start(services, table, this.loop.actual.place.config);
  }

  stop(service: Service): void {
    const thread = this.threads.running.get(service);
    if (thread) void this.stopThread(thread);
  }

  move({ display, config }: Place<Display>): void {
    display?.enter(config.persist);
    this.threads.order({ type: 'config', config });
    this.surroundings.moved(display);
  }

  listen(): void {
    this.entrances.open(this.sockets, this.startupId);
    try {
      for (const sockets of this.entrances.all) {
        sockets.restore();
        this.serve(sockets);
      }
    } finally {
      this.surroundings.listening();
    }
  }

  publish(table: ActorTable): void {
    this.threads.publish(table);
  }

  disconnect(client: ClientId, reason: string): void {
    this.threads.order({ type: 'disconnect', client, reason });
  }

  displayLost(reason: string): void {
    this.log.warn(`${reason}; the programs wait for "12to11 -socket ${this.sockets.name} -attach"`);
  }

  exit(status: number, reason?: string): void {
    this.removeSockets();
    this.owedCommand.settle();
    this.surroundings.exit(status, reason);
  }

  /** Waits for the actors, and then for the windows, until `isMoot`. Returns whether the actors were in time. */
  private async windowsShown(isMoot: () => boolean): Promise<boolean> {
    const { loop } = this;
    const settled = loop.until(() => isMoot() || isSettled(loop.actual)).then(() => true);
    if (!(await within(attachMilliseconds, settled))) return false;
    let isWaiting = true;
    const shown = new Promise<void>((resolve) => (this.onWindowsShown = resolve));
    if (!isMoot()) this.threads.order({ type: 'awaitWindows' });
    await within(windowsMilliseconds, Promise.race([shown, loop.until(() => !isWaiting || isMoot())]));
    isWaiting = false;
    return true;
  }

  private removeSockets(): void {
    for (const sockets of this.entrances.all) sockets.remove();
  }

  private hear(thread: Thread, report: ActorReport): void {
    const { loop } = this;
    const { service } = thread;
    if (this.threads.running.get(service) !== thread) return;
    switch (report.type) {
      case 'ready':
        return loop.ready(service);
      case 'failed':
        return void this.confirmFailure(thread, report.reason, report.suspect);
      case 'outOfStep':
        // Surface can't be replaced, but sending all its frames again gets any that is stuck going.
        return loop.failed('renderer', `surface lost its place: ${report.reason}`);
      case 'demanded':
        return loop.edit(({ demanded }) => demanded.add(report.service));
      case 'noClients':
        return this.entrances.deserted(report.socket, report.waited);
      case 'windowsShown':
        return this.onWindowsShown();
      case 'census':
        return this.census.add(service, report.counts);
      case 'owesCommand':
        this.owedCommand.text = report.command;
    }
  }

  /** An actor may notice the end of X before we do, and is not to blame for that. */
  private async confirmFailure(thread: Thread, reason: string, suspect?: ClientId): Promise<void> {
    if (xServices.includes(thread.service)) await this.loop.actual.place.display?.answers();
    if (this.threads.running.get(thread.service) === thread)
      this.loop.failed(thread.service, reason, suspect);
  }

  /** An actor that waits for a busy X server is not at fault, and goes on once that answers. */
  private async suspectHang(thread: Thread): Promise<void> {
    const { heartbeats, running } = this.threads;
    const { service } = thread;
    const count = heartbeats.countOf(service);
    if (xServices.includes(service) && !(await this.loop.actual.place.display?.answers())) return;
    if (running.get(service) === thread && heartbeats.countOf(service) === count)
      this.loop.failed(service, 'it hung');
  }

  private async stopThread(thread: Thread): Promise<void> {
    const { wanted, actual } = this.loop;
    const { service, worker, ended } = thread;
    worker.postMessage({ type: 'stop' });
    for (let waited = 0; !(await within(stopCheckMilliseconds, ended));) {
      const isLeaving = wanted.end !== null || wanted.place.display !== actual.place.display;
      const answers = await Promise.race([ended, actual.place.display?.answers()]);
      if (!answers && isLeaving) Display.hangUpOnActors();
      if (answers || isLeaving) waited += stopCheckMilliseconds;
      if (waited >= farewellMilliseconds || actual.lives.get(service)?.hasFailed) void worker.terminate();
      if (waited >= stuckMilliseconds)
        this.exit(1, `${service} is stuck in native code, and cannot be stopped`);
    }
    this.threads.bury(thread);
    if (service === 'window-manager-bridge') this.owedCommand.settle();
    this.loop.ended(service);
  }

  /** Follows a display's end, and hangs up once nothing can need it again. */
  private hold(display: Display): void {
    const { wanted, actual } = this.loop;
    const places = (): (Place<Display> | undefined)[] => [wanted.place, actual.place, wanted.trial?.fallback];
    void display.lost.then(() => this.loop.edit());
    void this.loop
      .until(() => places().every((place) => place?.display !== display))
      .then(() => display.close());
  }
}
