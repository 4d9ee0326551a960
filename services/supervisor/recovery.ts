import type { Log } from '#shared/log';
import type { Service } from '#shared/services';
import { watchActors } from './watchdog';
import type { Workers } from './workers';
import { probeX } from './x-health';

/** The others hold the only copy of the clients' state. */
const replaceable: readonly Service[] = ['renderer', 'window-manager-bridge', 'input', 'selection'];
const mostFailures = 3;
const failureMemoryMilliseconds = 60_000;

/** Decides what to do about an actor that has failed: replace it, or end the program. */
export class Recovery {
  /** Until clients are served, any failure is final: it would only come again. */
  private started = false;
  private readonly failureTimes = new Map<Service, number[]>();
  private readonly pending = new Set<Service>();
  private queue = Promise.resolve();

  constructor(
    private readonly workers: Workers,
    private readonly log: Log,
    private readonly giveUp: (reason: string) => void,
  ) {}

  /** Whether every actor runs, as far as is known. */
  get healthy(): boolean {
    return this.started && this.pending.size === 0;
  }

  /** Resolves when the replacements that have been decided on so far are made. */
  get settled(): Promise<void> {
    return this.queue;
  }

  start(): void {
    const { workers } = this;
    this.started = true;
    void watchActors(workers.pulse, {
      hasMail: (service) => workers.hasMail(service),
      callsDriver: (service) => workers.callsDriver(service),
      hung: async (service) => {
        const count = workers.pulse.countOf(service);
        // An actor that waits for a busy X server is not at fault, and goes on once that answers.
        const excused = (await probeX(workers.config.display)) === 'busy';
        if (!excused && workers.pulse.countOf(service) === count) this.failed(service, 'it hung');
      },
    });
  }

  failed(service: Service, reason: string): void {
    this.enqueue(service, () => this.recover(service, reason));
  }

  /** `xkill` can end one actor's connection while the server lives on. */
  lostX(service: Service): void {
    this.enqueue(service, async () => {
      if ((await probeX(this.workers.config.display)) === 'gone')
        this.giveUp('lost the connection to the X server');
      else await this.recover(service, 'its X connection was closed');
    });
  }

  /** Replaces an actor that has not failed, so that it starts with the present `Workers.config`. */
  renew(service: Service): void {
    this.enqueue(service, () => this.replace(service));
  }

  /** One at a time, so that each new thread is handed rings that its peers have. */
  private enqueue(service: Service, step: () => Promise<void>): void {
    if (this.pending.has(service)) return;
    this.pending.add(service);
    this.queue = this.queue.then(step).then(() => void this.pending.delete(service));
  }

  private async recover(service: Service, reason: string): Promise<void> {
    const now = performance.now();
    const times = [
      ...(this.failureTimes.get(service) ?? []).filter((time) => now - time < failureMemoryMilliseconds),
      now,
    ];
    this.failureTimes.set(service, times);
    if (!this.started || !replaceable.includes(service)) return this.giveUp(`${service} failed: ${reason}`);
    if (times.length > mostFailures)
      return this.giveUp(`${service} failed ${times.length} times in a minute: ${reason}`);
    this.log.warn(`restarting ${service}: ${reason}`);
    await this.replace(service);
  }

  private async replace(service: Service): Promise<void> {
    if (!(await this.workers.replace(service)))
      this.giveUp(`${service} is stuck in native code, and cannot be stopped`);
  }
}
