import { SHARE_ENV, Worker } from 'node:worker_threads';
import { allocateSharedState, type ActorSeed } from '#shared/actor/actor';
import { ClientTable } from '#shared/actor/client-table';
import { DescriptorLedger } from '#shared/actor/descriptor-ledger';
import { Heartbeats } from '#shared/actor/heartbeats';
import { allocateNetwork, withNewRings } from '#shared/actor/mailbox';
import { Waker } from '#shared/actor/waker';
import type { Config } from '#shared/config';
import { installedFile, threadArguments } from '#shared/installed-files';
import { messageOf } from '#shared/log';
import type { ActorReport, SupervisorOrder } from '#shared/messages/supervisor';
import { services, startsOnDemand, type Service } from '#shared/services';
import { CompilerTuning } from './compiler-tuning';
import { timedOut, within } from './deadline';
import { threadState, type ThreadState } from './thread-state';

const ringWords = 1 << 13;
/** For an actor to finish its turn and say goodbye to its clients. */
const farewellMilliseconds = 500;
const stopMilliseconds = 3000;
const driverStopMilliseconds = 120_000;

/** One life of a service. */
export class Thread {
  readyAt: number | null = null;
  /** Resolves with null once it is ready, or with the reason why it never will be. */
  readonly outcome: Promise<string | null>;
  readonly ended: Promise<unknown>;

  constructor(
    readonly service: Service,
    readonly worker: Worker,
    onReport: (report: ActorReport) => void,
  ) {
    let settle: (failure: string | null) => void;
    this.outcome = new Promise((resolve) => (settle = resolve));
    this.ended = new Promise((resolve) => worker.once('exit', resolve));
    const hear = (report: ActorReport): void => {
      if (report.type === 'ready') this.readyAt = performance.now();
      if (report.type === 'ready') settle(null);
      if (report.type === 'lostX') settle('the X server hung up');
      if (report.type === 'crashed' || report.type === 'cannotStart') settle(report.reason);
      onReport(report);
    };
    worker.on('message', hear);
    worker.on('error', (error) => hear({ type: 'crashed', reason: messageOf(error).split('\n')[0] }));
    worker.on('exit', (status) =>
      hear({ type: 'crashed', reason: `its thread ended with status ${status}` }),
    );
  }
}

/** The actors' threads, and the memory that they share. */
export class Workers {
  private readonly shared = allocateSharedState();
  readonly heartbeats = new Heartbeats(this.shared.heartbeats);
  readonly clients = new ClientTable(this.shared.clientTable, null);
  /** Whether clients may have objects, which a new thread must then take over. */
  hasServed = false;
  private network = allocateNetwork(services, ringWords);
  readonly tuning = new CompilerTuning();
  private readonly everStarted = new Set<Service>();
  private late: readonly Service[] = [];
  private driverIsLoaded = false;
  private readonly threads = new Map<Service, Thread>();

  constructor(
    private current: Config,
    private readonly onReport: (thread: Thread, report: ActorReport) => void,
  ) {}

  get config(): Config {
    return this.current;
  }

  get running(): Thread[] {
    return [...this.threads.values()];
  }

  threadOf(service: Service): Thread | undefined {
    return this.threads.get(service);
  }

  /** New threads start with it. Running ones see it in what they read when they need it. */
  configure(config: Config): void {
    this.current = config;
    this.order({ type: 'config', config });
  }

  order(order: SupervisorOrder): void {
    for (const { worker } of this.threads.values()) worker.postMessage(order);
  }

  /** Whether a service may be waiting for a graphics driver, which stays loaded once a renderer has used it. */
  callsDriver(service: Service): boolean {
    return service === 'renderer' && this.driverIsLoaded;
  }

  hasMail(service: Service): boolean {
    return new Waker(this.network.wakers[service]).pending;
  }

  stateOf(service: Service): ThreadState {
    return threadState(this.heartbeats.threadIdOf(service));
  }

  /** Gives those services threads and new rings, and has the others rebuild them. `late` ones wait for `startLate`. */
  start(starting: readonly Service[], late: readonly Service[] = []): Thread[] {
    this.announce(starting, false);
    this.late = late;
    return this.startThreads(starting.filter((service) => !late.includes(service)));
  }

  /** They are no news to the others, whose records have waited on their rings. */
  startLate(): void {
    this.startThreads(this.late);
    this.late = [];
  }

  /** Tells the others to go on without services that have been stopped. */
  markAbsent(stopped: readonly Service[]): void {
    this.announce(stopped, true);
  }

  /** Ends their threads. Returns one that won't stop, if any. `cutLoose` must end any wait for X. */
  async stop(stopping: readonly Service[], cutLoose = (): void => {}): Promise<Service | undefined> {
    const threads = stopping.flatMap((service) => this.threads.get(service) ?? []);
    for (const service of stopping) this.threads.delete(service);
    const stops = threads.map((thread) => this.stopThread(thread));
    // Only after the order: the bridge would take the end of a client's own connection for `xkill`.
    if (threads.length > 0) cutLoose();
    const stopped = await Promise.all(stops);
    return threads.find((_, index) => !stopped[index])?.service;
  }

  private async stopThread(thread: Thread): Promise<boolean> {
    const { service, worker, ended } = thread;
    worker.postMessage({ type: 'stop' } satisfies SupervisorOrder);
    if ((await within(farewellMilliseconds, ended)) === timedOut) void worker.terminate();
    const patience = this.callsDriver(service) ? driverStopMilliseconds : stopMilliseconds;
    while ((await within(patience, ended)) === timedOut) if (!this.stateOf(service).waitsForIo) return false;
    this.clients.releaseLocksOf(service);
    this.onReport(thread, { type: 'stopped' });
    new DescriptorLedger(this.shared.ledger, service).closeAllOf(service);
    return true;
  }

  private announce(changed: readonly Service[], absent: boolean): void {
    if (this.threads.size === 0) return;
    for (const service of changed) this.network = withNewRings(this.network, service, ringWords);
    this.order({ type: 'replaced', services: changed, network: this.network, absent });
  }

  private startThreads(starting: readonly Service[]): Thread[] {
    const present = [...this.threads.keys(), ...starting, ...this.late];
    const absent = services.filter((service) => !present.includes(service));
    const release = this.tuning.hold();
    const threads = starting.map((service) => this.startThread(service, absent));
    void Promise.all(threads.map(({ outcome }) => outcome)).then(release);
    return threads;
  }

  private startThread(service: Service, absent: readonly Service[]): Thread {
    const { config, network, shared } = this;
    const isReplacement = this.hasServed && (!startsOnDemand(service) || this.everStarted.has(service));
    this.everStarted.add(service);
    const entry = installedFile('dist/load-bundle.js');
    const worker = new Worker(entry, {
      execArgv: threadArguments(entry),
      name: service,
      workerData: { service, config, network, isReplacement, absent, ...shared } satisfies ActorSeed,
      // Descriptors travel between threads, so no thread may close "its own" when it ends.
      trackUnmanagedFds: false,
      // Actors write to the descriptors themselves, so Node need not set up streams to pass their output on.
      stdout: true,
      stderr: true,
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    const thread: Thread = new Thread(service, worker, (report) => {
      if (report.type === 'loadsDriver') this.driverIsLoaded = true;
      else if (this.threads.get(service) === thread || report.type === 'owesCommand')
        this.onReport(thread, report);
    });
    this.threads.set(service, thread);
    return thread;
  }
}
