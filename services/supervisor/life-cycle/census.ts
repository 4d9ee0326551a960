import { readdirSync } from 'node:fs';
import type { Log } from '#shared/log';
import type { Service } from '#shared/services';
import type { Threads } from './threads';

/** `SIGUSR2`: logs each running actor's counts, and then the process's. */
export class Census {
  private uncounted = new Set<Service>();

  constructor(private readonly log: Log) {}

  begin(threads: Threads): void {
    this.uncounted = new Set(threads.running.keys());
    threads.order({ type: 'census' });
  }

  add(service: Service, counts: Readonly<Record<string, number>>): void {
    const pairs = Object.entries(counts).map(([name, count]) => `${name}=${count}`);
    this.log.info(`census ${service} ${pairs.join(' ')}`);
    if (this.uncounted.delete(service) && this.uncounted.size === 0)
      this.log.info(`census process descriptors=${readdirSync('/proc/self/fd').length - 1}`);
  }
}
