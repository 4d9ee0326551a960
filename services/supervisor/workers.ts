import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import type { ActorSeed } from '#shared/actor/actor';
import { Bell } from '#shared/actor/bell';
import { ClientTable } from '#shared/actor/client-table';
import { DescriptorLedger } from '#shared/actor/descriptor-ledger';
import { allocateNetwork, withNewRings } from '#shared/actor/mailbox';
import { Pulse } from '#shared/actor/pulse';
import type { Config } from '#shared/config';
import { messageOf } from '#shared/log';
import type { ActorReport, SupervisorOrder } from '#shared/messages/supervisor';
import { services, type Service } from '#shared/services';

const ringWords = 1 << 13;
const stopMilliseconds = 3000;
const driverStopMilliseconds = 120_000;

/** The actors' threads, and the memory that they share. */
export class Workers {
  readonly pulse: Pulse;
  readonly clients: ClientTable;
  private network = allocateNetwork(services, ringWords);
  private readonly memory = {
    clientTable: ClientTable.allocate(),
    ledger: DescriptorLedger.allocate(),
    pulse: Pulse.allocate(),
  };
  private driverIsLoaded = false;
  private readonly threads = new Map<Service, Worker>();

  constructor(
    /** What a new thread gets. Running ones keep theirs. */
    public config: Config,
    private readonly onReport: (service: Service, report: ActorReport) => void,
  ) {
    this.pulse = new Pulse(this.memory.pulse);
    this.clients = new ClientTable(this.memory.clientTable);
    for (const service of services) this.start(service, false);
  }

  order(order: SupervisorOrder): void {
    for (const thread of this.threads.values()) thread.postMessage(order);
  }

  /** Whether a service may be waiting for a graphics driver, which stays loaded once a renderer has used it. */
  callsDriver(service: Service): boolean {
    return service === 'renderer' && this.driverIsLoaded;
  }

  hasMail(service: Service): boolean {
    return new Bell(this.network.bells[service]).rung;
  }

  /** Gives a service a new thread and new rings, and has the others rebuild it. False if the old thread won't stop. */
  async replace(service: Service): Promise<boolean> {
    const old = this.threads.get(service);
    this.threads.delete(service);
    if (
      (await Promise.race([
        old?.terminate(),
        sleep(this.callsDriver(service) ? driverStopMilliseconds : stopMilliseconds, 'stuck'),
      ])) === 'stuck'
    )
      return false;
    this.onReport(service, { type: 'stopped' });
    new DescriptorLedger(this.memory.ledger, service).closeAllOf(service);
    this.network = withNewRings(this.network, service, ringWords);
    this.order({ type: 'replaced', service, network: this.network });
    this.start(service, true);
    return true;
  }

  private start(service: Service, isReplacement: boolean): void {
    const { config, network, memory } = this;
    const thread = new Worker(join(__dirname, 'load-bundle.js'), {
      name: service,
      workerData: { service, config, network, isReplacement, ...memory } satisfies ActorSeed,
      // Descriptors travel between threads, so no thread may close "its own" when it ends.
      trackUnmanagedFds: false,
      // Actors write to the descriptors themselves, so Node need not set up streams to pass their output on.
      stdout: true,
      stderr: true,
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    const hear = (report: ActorReport): void => {
      if (report.type === 'loadsDriver') this.driverIsLoaded = true;
      else if (this.threads.get(service) === thread) this.onReport(service, report);
    };
    thread.on('message', hear);
    thread.on('error', (error) => hear({ type: 'crashed', reason: messageOf(error).split('\n')[0] }));
    thread.on('exit', (status) =>
      hear({ type: 'crashed', reason: `its thread ended with status ${status}` }),
    );
    this.threads.set(service, thread);
  }
}
