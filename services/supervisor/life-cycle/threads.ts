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
import type { ActorReport, ActorTable, SupervisorOrder } from '#shared/messages/supervisor';
import { services, type Service } from '#shared/services';
import { checkRoomForThread, codeRangeSizeMb } from '#shared/thread-room';

const ringWords = 1 << 13;

export interface Thread {
  readonly service: Service;
  readonly worker: Worker;
  readonly ended: Promise<true>;
}

/** The actors' threads, and the memory that they share. It decides nothing. */
export class Threads {
  private readonly shared = allocateSharedState();
  readonly heartbeats = new Heartbeats(this.shared.heartbeats);
  readonly clients = new ClientTable(this.shared.clientTable, null);
  readonly running = new Map<Service, Thread>();
  private network = allocateNetwork(services, ringWords);
  private publishedNetwork = this.network;
  private readonly everReady = new Set<Service>();
  private driverIsLoaded = false;

  constructor(private readonly onReport: (thread: Thread, report: ActorReport) => void) {}

  order(order: SupervisorOrder): void {
    for (const { worker } of this.running.values()) worker.postMessage(order);
  }

  publish(table: ActorTable): void {
    const { network } = this;
    this.order({ type: 'actors', table, network: network === this.publishedNetwork ? undefined : network });
    this.publishedNetwork = network;
  }

  /** Whether a service may be busy in a graphics driver, which stays loaded once a renderer has used it. */
  callsDriver(service: Service): boolean {
    return service === 'renderer' && this.driverIsLoaded;
  }

  hasMail(service: Service): boolean {
    return new Waker(this.network.wakers[service]).pending;
  }

  /** Returns why, for each thread that could not be made. */
  start(starting: readonly Service[], table: ActorTable, config: Config): Map<Service, unknown> {
    const refusals = new Map<Service, unknown>();
    if (this.running.size > 0) for (const service of starting) this.renewRings(service);
    for (const service of starting) {
      try {
        checkRoomForThread();
        this.running.set(service, this.startThread(service, table, config));
      } catch (error) {
        const isRefused = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_INIT_FAILED';
        refusals.set(
          service,
          isRefused ? `no more threads are allowed (ulimit -u, or TasksMax): ${messageOf(error)}` : error,
        );
      }
    }
    return refusals;
  }

  /** Frees what a thread that has ended still held. */
  bury({ service }: Thread): void {
    this.running.delete(service);
    this.renewRings(service);
    this.clients.releaseLocksOf(service);
    new DescriptorLedger(this.shared.ledger, service).closeAllOf(service);
  }

  private renewRings(service: Service): void {
    this.network = withNewRings(this.network, service, ringWords);
    this.heartbeats.setListening(service, false);
  }

  private startThread(service: Service, table: ActorTable, config: Config): Thread {
    const { network, shared } = this;
    const isReplacement = this.everReady.has(service);
    const entry = installedFile('dist/load-bundle.js');
    const worker = new Worker(entry, {
      execArgv: threadArguments(entry),
      name: service,
      workerData: { service, config, network, isReplacement, table, ...shared } satisfies ActorSeed,
      // Descriptors travel between threads, so no thread may close "its own" when it ends.
      trackUnmanagedFds: false,
      // Actors write to the descriptors themselves, so Node need not set up streams to pass their output on.
      stdout: true,
      stderr: true,
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: 6, codeRangeSizeMb },
    });
    const thread = {
      service,
      worker,
      ended: new Promise<true>((resolve) => worker.once('exit', () => resolve(true))),
    };
    const fail = (reason: string): void => this.onReport(thread, { type: 'failed', reason });
    worker.on('error', (error) => fail(messageOf(error).split('\n')[0]));
    worker.on('exit', (status) => fail(`its thread ended with status ${status}`));
    worker.on('message', (report: ActorReport) => {
      if (report.type === 'ready') this.everReady.add(service);
      if (report.type === 'loadsDriver') this.driverIsLoaded = true;
      this.onReport(thread, report);
    });
    return thread;
  }
}
