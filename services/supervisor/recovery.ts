import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '#shared/log';
import { xServices, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import { watchActors } from './watchdog';
import type { Thread, Workers } from './workers';
import { hasSpareDescriptors, probeX } from './x-health';

/** An actor that fails this often, and never gets ready in between, won't start at all. */
const mostFailures = 4;
/** An actor that fails this soon after it got ready has probably met the same fault again. */
const shortLifeMilliseconds = 1000;
/** A client whose work ends that many short lives in a row would go on doing so. */
const mostSuspicions = 3;
/** By the number of short lives in a row. */
const backOffMilliseconds = [0, 0, 0, 250, 500, 1000, 2000];
const descriptorPollMilliseconds = 250;
const lostX = 'lost the connection to the X server';

export interface RecoveryHost {
  /** Ends the program. */
  giveUp(reason: string): void;
  /** No actor can work on this display any more. */
  displayFailed(reason: string): Promise<void>;
}

interface Streak {
  /** Failures since the service was last ready. */
  failures: number;
  shortLives: number;
  /** Of the short lives, newest last. */
  suspects: ClientId[];
}

/** Decides what to do about an actor that has failed. All changes to the threads queue here, one at a time. */
export class Recovery {
  /** Until `start`, any failure is final: it would only come again. */
  private started = false;
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;
  private readonly streaks = new Map<Service, Streak>();

  constructor(
    private readonly workers: Workers,
    private readonly log: Log,
    private readonly host: RecoveryHost,
  ) {}

  /** Whether every actor that should run does, as far as is known. */
  get healthy(): boolean {
    return this.started && this.queued === 0;
  }

  /** Resolves when the changes that have been decided on so far are made. */
  get settled(): Promise<unknown> {
    return this.queue;
  }

  start(): void {
    if (this.started) return;
    this.started = true;
    const { heartbeats } = this.workers;
    void watchActors(this.workers, async (thread) => {
      const count = heartbeats.countOf(thread.service);
      // An actor that waits for a busy X server is not at fault, and goes on once that answers.
      const excused =
        xServices.includes(thread.service) && (await probeX(this.workers.config.display)) === 'busy';
      if (!excused && heartbeats.countOf(thread.service) === count) this.failed(thread, 'it hung');
    });
  }

  /** One at a time, so that each new thread is handed rings that its peers have. */
  enqueue<T>(step: () => Promise<T>): Promise<T> {
    this.queued++;
    const result = this.queue.then(step).finally(() => this.queued--);
    this.queue = result.catch(() => {});
    return result;
  }

  failed(thread: Thread, reason: string, suspect: ClientId = 0): void {
    if (!this.started || !xServices.includes(thread.service))
      return this.host.giveUp(`${thread.service} failed: ${reason}`);
    if (thread.readyAt !== null) this.whileCurrent(thread, () => this.recover(thread, reason, suspect));
    else this.whileCurrent(thread, () => this.recoverUnlessXIsGone(thread, reason));
  }

  /** `xkill` can end one actor's connection while the server lives on. */
  lostX(thread: Thread): void {
    this.whileCurrent(thread, () => this.recoverUnlessXIsGone(thread, 'its X connection was closed'));
  }

  /** Surface can't be replaced, but sending all its frames again gets any that is stuck going. */
  resynchronize(reason: string): void {
    const thread = this.workers.threadOf('renderer');
    if (thread && this.started)
      this.whileCurrent(thread, () => this.recover(thread, `surface lost its place: ${reason}`, 0));
  }

  /** Replaces an actor that has not failed, so that it starts with the present `Workers.config`. */
  renew(service: Service): void {
    const thread = this.workers.threadOf(service);
    if (thread) this.whileCurrent(thread, () => this.replace(service, 0));
  }

  /** A thread may report several failures, or have been replaced for another reason by its turn. */
  private whileCurrent(thread: Thread, step: () => Promise<void>): void {
    void this.enqueue(async () => this.workers.threadOf(thread.service) === thread && step());
  }

  private async recoverUnlessXIsGone(thread: Thread, reason: string): Promise<void> {
    const isGone = (await probeX(this.workers.config.display)) === 'gone';
    if (!this.started) this.host.giveUp(isGone ? lostX : `${thread.service} failed: ${reason}`);
    else if (isGone) await this.host.displayFailed(lostX);
    else await this.recover(thread, reason, 0);
  }

  private async recover({ service, readyAt }: Thread, reason: string, suspect: ClientId): Promise<void> {
    const streak = this.streaks.get(service) ?? { failures: 0, shortLives: 0, suspects: [] };
    streak.failures = readyAt === null ? streak.failures + 1 : 1;
    const wasShort = readyAt === null || performance.now() - readyAt < shortLifeMilliseconds;
    streak.shortLives = wasShort ? streak.shortLives + 1 : 0;
    streak.suspects = wasShort ? [...streak.suspects, suspect].slice(-mostSuspicions) : [];
    this.streaks.set(service, streak);
    if (streak.failures >= mostFailures) {
      this.streaks.clear();
      return this.host.displayFailed(`${service} failed ${streak.failures} times in a minute: ${reason}`);
    }
    this.log.warn(`restarting ${service}: ${reason}`);
    if (suspect && streak.suspects.filter((one) => one === suspect).length === mostSuspicions)
      this.workers.order({ type: 'disconnect', client: suspect, reason: `it keeps making ${service} fail` });
    await this.replace(
      service,
      backOffMilliseconds[Math.min(streak.shortLives, backOffMilliseconds.length - 1)],
    );
  }

  private async replace(service: Service, pauseMilliseconds: number): Promise<void> {
    if (await this.workers.stop([service]))
      return this.host.giveUp(`${service} is stuck in native code, and cannot be stopped`);
    if (pauseMilliseconds > 0 || !hasSpareDescriptors()) {
      this.workers.markAbsent([service]);
      await sleep(pauseMilliseconds);
      while (!hasSpareDescriptors()) await sleep(descriptorPollMilliseconds);
    }
    this.workers.start([service]);
  }
}
