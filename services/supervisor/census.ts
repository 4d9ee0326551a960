import { closeSync, readdirSync } from 'node:fs';
import type { Log } from '#shared/log';
import { system } from '#shared/native/system';
import type { Service } from '#shared/services';
import type { Workers } from './workers';

/** libuv keeps a spare descriptor from a thread's first stream on. Coming later, that would look like a leak. */
async function openFirstStream(): Promise<void> {
  const { Socket } = await import('node:net');
  const { readFd, writeFd } = system.createPipe();
  new Socket({ fd: readFd, readable: false }).destroy();
  closeSync(writeFd);
}

/** `SIGUSR2`: logs each running actor's counts, and then the process's. */
export class Census {
  private readonly uncounted = new Set<Service>();

  constructor(private readonly log: Log) {}

  async begin(workers: Workers): Promise<void> {
    await openFirstStream();
    this.uncounted.clear();
    for (const { service } of workers.running) this.uncounted.add(service);
    workers.order({ type: 'census' });
  }

  add(service: Service, counts: Readonly<Record<string, number>>): void {
    const pairs = Object.entries(counts).map(([name, count]) => `${name}=${count}`);
    this.log.info(`census ${service} ${pairs.join(' ')}`);
    if (this.uncounted.delete(service) && this.uncounted.size === 0)
      this.log.info(`census process descriptors=${readdirSync('/proc/self/fd').length - 1}`);
  }
}
