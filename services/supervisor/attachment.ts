import { isDeepStrictEqual } from 'node:util';
import type { Config } from '#shared/config';
import type { Log } from '#shared/log';
import { startsOnDemand, xServices, type Service } from '#shared/services';
import type { CommandLine } from './command-line';
import { configure } from './configuration';
import { timedOut, within } from './deadline';
import { enterSession, presentSession, withDisplay, type DisplayOffer, type Session } from './display-offer';
import type { Recovery } from './recovery';
import { UserError } from './user-error';
import type { Workers } from './workers';
import { hangUpOnX } from './x-health';

/** For the actors to connect and learn the display, which takes dozens of round trips on a slow link. */
const startMilliseconds = 30_000;
/** A window manager need not map a window at all. */
const windowsMilliseconds = 5000;
const queueMilliseconds = 3000;

export interface AttachmentHost {
  giveUp(reason: string): void;
  displayChanged(display: string | null): void;
}

/** Which display the daemon is on, if any, and moving it. The actors that talk to X run only while there is one. */
export class Attachment {
  /** Resumes an `attach` that waits for surface. */
  windowsShown = (): void => {};
  /** `RENDER_VISUAL` names a visual of this one. */
  private firstDisplay: string;
  isChanging = false;
  private readonly demanded: Set<Service>;

  constructor(
    private commandLine: CommandLine,
    private readonly workers: Workers,
    private readonly recovery: Recovery,
    private readonly log: Log,
    private readonly host: AttachmentHost,
    /** Null while there is none. */
    public session: Session | null,
  ) {
    this.firstDisplay = workers.config.display;
    this.demanded = new Set(workers.running.map(({ service }) => service));
  }

  /** Resolves once the windows are there. It rejects with a `UserError`, and the daemon is then where it was. */
  attach(offer: DisplayOffer): Promise<void> {
    const isThere = (): boolean =>
      isDeepStrictEqual(definedIn(offer.session), this.session && definedIn(this.session));
    return this.change(async () => {
      if (isThere()) return;
      const before = { session: this.session, config: this.workers.config };
      const config = this.configFor(offer);
      await this.leave();
      const failure = await this.enter(offer.session, config);
      if (failure === null) return;
      await this.leave();
      if (before.session) await this.enter(before.session, before.config);
      throw new UserError(`cannot attach to ${config.display}: ${failure}`);
    });
  }

  /** Runs a service that starts on demand, now and on every later display. */
  demand(service: Service): void {
    const { workers } = this;
    this.demanded.add(service);
    void this.recovery.enqueue(async () => {
      if (this.session && !workers.threadOf(service))
        await within(startMilliseconds, workers.start([service])[0].outcome);
    });
  }

  detach(): Promise<void> {
    return this.change(() => this.leave());
  }

  /** Only for a step that `Recovery` runs. */
  async leave(): Promise<void> {
    if (!this.session) return;
    this.session = null;
    const stuck = await this.workers.stop(xServices, hangUpOnX);
    if (stuck) this.host.giveUp(`${stuck} is stuck in native code, and cannot be stopped`);
    this.workers.markAbsent(xServices);
    this.host.displayChanged(null);
  }

  /** `SIGHUP`: reads the resources again, and starts the renderer that they choose under the running clients. */
  async reload(commandLine = this.commandLine): Promise<void> {
    const { workers, recovery, session } = this;
    this.commandLine = commandLine;
    workers.configure({ ...workers.config, persist: commandLine.flags.has('persist') });
    // An `attach` reads them anyway.
    if (!session) return;
    const offer = await withDisplay((found) => Promise.resolve(found));
    if (session !== this.session) return;
    const before = workers.config;
    workers.configure({ ...this.configFor(offer), startupId: before.startupId });
    recovery.renew('renderer');
    // The style is agreed on once, when the input method connects.
    if (!isDeepStrictEqual(workers.config.resources.ximStyles, before.resources.ximStyles))
      recovery.renew('input');
    this.log.debug?.('read the resources again');
    await recovery.settled;
  }

  /** An earlier step may be waiting for the very server that the user wants to leave. */
  private change(step: () => Promise<void>): Promise<void> {
    const timer = setTimeout(() => this.isChanging || hangUpOnX(), queueMilliseconds);
    return this.recovery.enqueue(async () => {
      clearTimeout(timer);
      this.isChanging = true;
      // Making the windows again runs once, and is not worth optimizing.
      const release = this.workers.tuning.hold();
      try {
        await step();
      } finally {
        this.isChanging = false;
        release();
      }
    });
  }

  private configFor({ session, resources }: DisplayOffer): Config {
    const environment = { ...process.env, XMODIFIERS: undefined, ...session, DESKTOP_STARTUP_ID: undefined };
    this.firstDisplay ||= session.DISPLAY ?? '';
    const visual = session.DISPLAY === this.firstDisplay ? {} : { RENDER_VISUAL: undefined };
    const server = { resourceManager: () => (resources === null ? null : Buffer.from(resources, 'base64')) };
    const { listeningSocket } = this.workers.config;
    return {
      ...configure(this.commandLine, { ...environment, ...visual }, server, this.log),
      listeningSocket,
    };
  }

  /** Returns why it failed, or null. */
  private async enter(session: Session, config: Config): Promise<string | null> {
    enterSession(session);
    this.session = presentSession();
    this.workers.configure(config);
    const wanted = xServices.filter((service) => !startsOnDemand(service) || this.demanded.has(service));
    const outcomes = this.workers.start(wanted).map(({ outcome }) => outcome);
    const firstFailure = new Promise<string | null>((resolve) => {
      for (const outcome of outcomes) void outcome.then((failure) => failure !== null && resolve(failure));
      void Promise.all(outcomes).then(() => resolve(null));
    });
    const failure = await within(startMilliseconds, firstFailure);
    if (failure !== null) return failure === timedOut ? 'the X server does not answer' : failure;
    this.host.displayChanged(config.display);
    this.workers.order({ type: 'awaitWindows' });
    await within(windowsMilliseconds, new Promise<void>((resolve) => (this.windowsShown = resolve)));
    return null;
  }
}

function definedIn(session: Session): Session {
  return Object.fromEntries(Object.entries(session).filter(([, value]) => value !== undefined));
}
