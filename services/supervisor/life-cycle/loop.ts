import { isDeepStrictEqual } from 'node:util';
import { nowMilliseconds } from '#shared/clock';
import { messageOf, type Log } from '#shared/log';
import { isComplete, type ActorTable } from '#shared/messages/supervisor';
import { xServices, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import {
  isSettled,
  lostX,
  nextStep,
  tableOf,
  type Actual,
  type LosableDisplay,
  type Part,
  type Place,
  type Step,
  type Wanted,
} from './plan';

/** By the number of failures in a row. */
const backOffMilliseconds = [0, 0, 0, 250, 500, 1000, 2000, 4000, 8000];
/** An actor that fails this soon after it got ready has probably met the same fault again. */
const shortLifeMilliseconds = 1000;
/** A client whose work ends that many short lives in a row would go on doing so. */
const mostSuspicions = 3;

/** The world, as the loop acts on it. None of these waits, or calls the loop before it returns. */
export interface Effects<Display> {
  /** Returns what each thread that could not be made threw. The others report `ready` or `failed`. */
  start(services: readonly Service[], table: ActorTable): ReadonlyMap<Service, unknown>;
  /** `ended` follows. */
  stop(service: Service): void;
  move(place: Place<Display>): void;
  /** Makes the sockets' files that are missing, or throws. */
  listen(): void;
  publish(table: ActorTable): void;
  disconnect(client: ClientId, reason: string): void;
  /** The display has gone, and the programs stay. */
  displayLost(reason: string): void;
  exit(status: number, reason?: string): void;
}

/** Makes what runs match what is wanted. Every command, signal and report is an `edit`. */
export class Loop<Display extends LosableDisplay> {
  readonly wanted: Wanted<Display>;
  readonly actual: Actual<Display>;
  private published: ActorTable | null = null;
  private lastLife = 0;
  private timer: NodeJS.Timeout | undefined;
  private readonly waiters = new Set<() => void>();

  /** Nothing happens until the first `edit`. */
  constructor(
    place: Place<Display>,
    private readonly effects: Effects<Display>,
    private readonly log: Pick<Log, 'warn' | 'info' | 'bug'>,
  ) {
    this.wanted = { place, trial: null, demanded: new Set(), revisions: {}, end: null };
    this.actual = {
      place: { ...place },
      lives: new Map(),
      failures: new Map(),
      socketsAreWhole: false,
      hasServed: false,
    };
  }

  edit(change: (wanted: Wanted<Display>, actual: Actual<Display>) => unknown = () => {}): void {
    change(this.wanted, this.actual);
    this.run();
  }

  /** Resolves once that holds, with no step left to take. */
  until(condition: () => unknown): Promise<void> {
    return new Promise((resolve) => {
      const check = (): unknown => condition() && this.waiters.delete(check) && resolve();
      this.waiters.add(check);
      check();
    });
  }

  settled(): Promise<void> {
    return this.until(() => isSettled(this.actual));
  }

  ready(service: Service): void {
    this.edit((_, { lives }) => {
      const life = lives.get(service);
      if (!life || life.hasFailed) return;
      life.readyAt = nowMilliseconds();
      this.recovered(service);
    });
  }

  failed(service: Service, reason: string, suspect: ClientId = 0): void {
    this.edit((_, { lives, place }) => {
      const life = lives.get(service);
      if (!life || life.hasFailed) return;
      life.hasFailed = true;
      const isLeftBehind = xServices.includes(service) && (life.isStopping || place.display?.isLost);
      if (!isLeftBehind) this.recordFailure(service, reason, life.readyAt, suspect);
    });
  }

  ended(service: Service): void {
    this.edit((_, { lives }) => lives.delete(service));
  }

  private run(): void {
    const { wanted, actual } = this;
    let hasTried = false;
    clearTimeout(this.timer);
    for (;;) {
      const step = nextStep(wanted, actual, nowMilliseconds());
      if (step.do === 'exit') return this.effects.exit(wanted.end?.status ?? 0, wanted.end?.reason);
      if (step.do === 'wait') {
        if (step.until < Infinity)
          this.timer = setTimeout(() => this.run(), Math.ceil(step.until - nowMilliseconds()));
        break;
      }
      hasTried ||= step.do === 'start';
      try {
        this.take(step);
      } catch (error) {
        // Only `listen` is expected to throw. Each of the others has changed the data first, and so doesn't come again.
        if (step.do === 'listen') this.recordFailure('sockets', messageOf(error), null, 0);
        else this.log.bug(error);
      }
    }
    const table = tableOf(wanted, actual);
    actual.hasServed ||= isComplete(table);
    // After a start that came to nothing, the gateway ends the requests that waited for it.
    if (hasTried || !isDeepStrictEqual(table, this.published)) this.effects.publish((this.published = table));
    for (const check of [...this.waiters]) check();
  }

  private take(step: Step): void {
    const { wanted, actual, effects } = this;
    switch (step.do) {
      case 'giveUp':
        wanted.end = { status: 1, reason: step.reason };
        return;
      case 'fallBack':
        if (wanted.trial) [wanted.place, wanted.trial.failure] = [wanted.trial.fallback, step.reason];
        wanted.trial = null;
        return;
      case 'leaveLostDisplay':
        wanted.place = { ...wanted.place, display: null };
        return effects.displayLost(lostX);
      case 'move':
        if (wanted.place.display !== actual.place.display)
          for (const service of xServices) actual.failures.delete(service);
        return effects.move((actual.place = wanted.place));
      case 'listen':
        effects.listen();
        actual.socketsAreWhole = true;
        this.recovered('sockets');
        return void actual.failures.delete('sockets');
      case 'stop':
        Object.assign(actual.lives.get(step.service) ?? {}, { isStopping: true });
        return effects.stop(step.service);
      case 'start':
        return this.start(step.services);
    }
  }

  private start(services: readonly Service[]): void {
    const { wanted, actual } = this;
    for (const service of services) {
      const revision = wanted.revisions[service];
      actual.lives.set(service, {
        number: ++this.lastLife,
        revision,
        readyAt: null,
        hasFailed: false,
        isStopping: false,
      });
    }
    for (const [service, error] of this.effects.start(services, tableOf(wanted, actual))) {
      actual.lives.delete(service);
      this.recordFailure(service, messageOf(error), null, 0);
    }
  }

  private recordFailure(part: Part, reason: string, readyAt: number | null, suspect: ClientId): void {
    const { wanted, actual } = this;
    const now = nowMilliseconds();
    const before = actual.failures.get(part);
    const atStart = readyAt === null;
    const isInARow = atStart || now - readyAt < shortLifeMilliseconds;
    const streak = [...(isInARow ? (before?.streak ?? []) : []), suspect].slice(-backOffMilliseconds.length);
    const failure = { reason, atStart, streak, retryAt: now + backOffMilliseconds[streak.length - 1] };
    actual.failures.set(part, failure);
    // Whoever ends the daemon or the attach for it gives the reason.
    if (['giveUp', 'fallBack'].includes(nextStep(wanted, actual, now).do)) return;
    if (!atStart) this.log.warn(`restarting ${part}: ${reason}`);
    else if (!before?.atStart || before.reason !== reason)
      this.log.warn(
        `${part === 'sockets' ? '' : `cannot start ${part}: `}${reason}; trying again until it works`,
      );
    if (suspect && streak.slice(-mostSuspicions).filter((one) => one === suspect).length === mostSuspicions)
      this.effects.disconnect(suspect, `it keeps making ${part} fail`);
  }

  private recovered(part: Part): void {
    const failure = this.actual.failures.get(part);
    if (!failure?.atStart) return;
    this.actual.failures.set(part, { ...failure, atStart: false });
    this.log.info(part === 'sockets' ? 'listening again' : `${part} runs again`);
  }
}
