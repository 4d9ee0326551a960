// What should run, what does, and the step that brings the two closer. There is no I/O here.
import type { Config } from '#shared/config';
import type { ActorState, ActorTable } from '#shared/messages/supervisor';
import { services, startsOnDemand, xServices, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';

/** A display, or none, and the configuration that goes with it. */
export interface Place<Display> {
  readonly display: Display | null;
  readonly config: Config;
}

/** An `-attach` that may yet fail. */
export interface Trial<Display> {
  /** Where to go back to if it does. */
  readonly fallback: Place<Display>;
  failure: string | null;
}

export interface Wanted<Display> {
  place: Place<Display>;
  trial: Trial<Display> | null;
  /** Of the actors that start on demand, those that have been asked for. */
  readonly demanded: Set<Service>;
  /** A thread that started under another of these is replaced, so that it reads the configuration again. */
  readonly revisions: Partial<Record<Service, number>>;
  end: { readonly status: number; readonly reason?: string } | null;
}

/** One thread of an actor. */
export interface Life {
  readonly number: number;
  readonly revision: number | undefined;
  readyAt: number | null;
  hasFailed: boolean;
  isStopping: boolean;
}

export interface Failure {
  readonly reason: string;
  /** Whether it never got ready. */
  readonly atStart: boolean;
  /** The client that each failure in a row worked for, or 0. */
  readonly streak: readonly ClientId[];
  retryAt: number;
}

/** What can fail, and is tried again. */
export type Part = Service | 'sockets';

export interface Actual<Display> {
  /** What the threads have been told. */
  place: Place<Display>;
  readonly lives: Map<Service, Life>;
  /** The latest of each on this display. */
  readonly failures: Map<Part, Failure>;
  socketsAreWhole: boolean;
  /** Whether clients have been let in. Until then nothing is lost by ending. */
  hasServed: boolean;
}

export type Step =
  | { readonly do: 'giveUp' | 'fallBack'; readonly reason: string }
  | { readonly do: 'leaveLostDisplay' | 'move' | 'listen' | 'exit' }
  | { readonly do: 'start'; readonly services: readonly Service[] }
  | { readonly do: 'stop'; readonly service: Service }
  | { readonly do: 'wait'; readonly until: number };

export interface LosableDisplay {
  readonly isLost: boolean;
}

export const lostX = 'lost the connection to the X server';

function isWanted({ place, demanded, end }: Wanted<unknown>, service: Service): boolean {
  if (!xServices.includes(service)) return true;
  return !end && place.display !== null && (!startsOnDemand(service) || demanded.has(service));
}

function isCurrent(wanted: Wanted<unknown>, actual: Actual<unknown>, service: Service, life: Life): boolean {
  const isInPlace = wanted.place.display === actual.place.display;
  return (
    isWanted(wanted, service) && isInPlace && !life.hasFailed && life.revision === wanted.revisions[service]
  );
}

/** What the failures so far mean for the whole daemon, if anything. */
function verdict(wanted: Wanted<LosableDisplay>, actual: Actual<LosableDisplay>): Step | null {
  const { place, trial } = wanted;
  const failureOf = (service: Service): Failure | undefined => actual.failures.get(service);
  // These two hold the only copy of the clients' state.
  const vital = services.find((service) => !xServices.includes(service) && failureOf(service));
  if (vital) return { do: 'giveUp', reason: `${vital} failed: ${failureOf(vital)?.reason}` };
  const refusal = xServices
    .filter((service) => !startsOnDemand(service) && place.display === actual.place.display)
    .map(failureOf)
    .find((failure) => failure?.atStart)?.reason;
  const problem = place.display?.isLost ? lostX : refusal;
  const failure = trial && (trial.failure ?? problem);
  if (failure) return { do: 'fallBack', reason: failure };
  if (place.display?.isLost && place.config.persist) return { do: 'leaveLostDisplay' };
  return problem && (place.display?.isLost || !actual.hasServed) ? { do: 'giveUp', reason: problem } : null;
}

export function nextStep(wanted: Wanted<LosableDisplay>, actual: Actual<LosableDisplay>, now: number): Step {
  const { lives, failures } = actual;
  const decision = wanted.end ? null : verdict(wanted, actual);
  if (decision) return decision;

  for (const service of xServices) {
    const life = lives.get(service);
    if (life && !life.isStopping && !isCurrent(wanted, actual, service, life)) return { do: 'stop', service };
  }
  // The environment names the display, and all threads share it.
  const isLeaving = wanted.end !== null || wanted.place.display !== actual.place.display;
  if (isLeaving && xServices.some((service) => lives.has(service))) return { do: 'wait', until: Infinity };
  if (wanted.end) return { do: 'exit' };
  if (wanted.place !== actual.place) return { do: 'move' };

  const missing = services.filter((service) => isWanted(wanted, service) && !lives.has(service));
  const dueAt = (part: Part): number => failures.get(part)?.retryAt ?? -Infinity;
  const due = missing.filter((service) => dueAt(service) <= now);
  if (due.length > 0) return { do: 'start', services: due };
  const socketsDueAt = actual.socketsAreWhole ? Infinity : dueAt('sockets');
  if (socketsDueAt <= now) return { do: 'listen' };
  return { do: 'wait', until: Math.min(socketsDueAt, ...missing.map(dueAt)) };
}

/** Whether each actor is as it should be, or has failed to start. Only for when the next step is to wait. */
export function isSettled({ lives, failures }: Actual<unknown>): boolean {
  return xServices.every((service) => {
    const life = lives.get(service);
    return !life || (!life.isStopping && (life.readyAt !== null || failures.get(service)?.atStart === true));
  });
}

export function tableOf(wanted: Wanted<unknown>, { lives }: Actual<unknown>): ActorTable {
  const stateOf = (service: Service): ActorState => {
    const life = lives.get(service);
    if (life) return { life: life.number, phase: life.readyAt === null ? 'starting' : 'running' };
    const wouldStart = wanted.place.display !== null && !wanted.end && !isWanted(wanted, service);
    return { life: 0, phase: wouldStart ? 'dormant' : 'absent' };
  };
  return Object.fromEntries(services.map((service) => [service, stateOf(service)])) as ActorTable;
}
