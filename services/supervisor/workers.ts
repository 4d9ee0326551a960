import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { ActorSeed } from '#shared/actor/actor';
import { ClientTable } from '#shared/actor/client-table';
import { allocateNetwork } from '#shared/actor/mailbox';
import type { Config } from '#shared/config';
import { messageOf } from '#shared/log';
import type { ActorReport, SupervisorOrder } from '#shared/messages/supervisor';
import { services, type Service } from '#shared/services';

const ringWords = 1 << 13;

/** The actors' threads. */
export class Workers {
  private readonly threads: Worker[];

  constructor(config: Config, onReport: (service: Service, report: ActorReport) => void) {
    const network = allocateNetwork(services, ringWords);
    const clientTable = ClientTable.allocate();
    this.threads = services.map((service) => {
      const thread = new Worker(join(__dirname, `${service}.js`), {
        name: service,
        workerData: { service, config, network, clientTable } satisfies ActorSeed,
        // Descriptors travel between threads, so no thread may close "its own" when it ends.
        trackUnmanagedFds: false,
        resourceLimits: { maxYoungGenerationSizeMb: 3 },
      });
      const fail = (reason: string): void =>
        onReport(service, { type: 'fatal', reason: `${service} ${reason}` });
      thread.on('message', (report: ActorReport) => onReport(service, report));
      thread.on('error', (error) => fail(`failed: ${messageOf(error).split('\n')[0]}`));
      thread.on('exit', () => fail('ended unexpectedly'));
      return thread;
    });
  }

  order(order: SupervisorOrder): void {
    for (const thread of this.threads) thread.postMessage(order);
  }
}
