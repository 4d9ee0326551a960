import { setTimeout as sleep } from 'node:timers/promises';
import type { Thread, Workers } from './workers';

const checkMilliseconds = 400;
/** Checks are counted, not time, so that a suspended machine is no hang. */
const checksUntilHung = 12;
/**
 * A driver may take long to load, compile a shader or reset the GPU, and its thread can't be stopped meanwhile.
 * A reply from X may likewise be behind all that a slow link has yet to deliver.
 */
const checksUntilWaitIsHang = 300;

interface Progress {
  count: number;
  sleeps: number;
  /** Checks since it last got anywhere, and those of them at which it had no excuse. */
  stalled: number;
  unexcused: number;
}

/** Brings `progress` up to date for a thread that has work, and returns whether it is hung. */
function isHung(workers: Workers, { service }: Thread, progress: Progress): boolean {
  const { waitsForIo, sleeps } = workers.stateOf(service);
  // One turn may send a large frame down a slow link. Each time that X takes more, the thread wakes.
  if (waitsForIo && sleeps !== progress.sleeps) progress.stalled = progress.unexcused = 0;
  progress.sleeps = sleeps;
  if (!waitsForIo && !workers.callsDriver(service)) progress.unexcused++;
  return ++progress.stalled >= checksUntilWaitIsHang || progress.unexcused >= checksUntilHung;
}

/** Finds actors that have work and make no progress. It sleeps for as long as they all do. */
export async function watchActors(
  workers: Workers,
  onHung: (thread: Thread) => Promise<void>,
): Promise<never> {
  const { heartbeats } = workers;
  const progresses = new WeakMap<Thread, Progress>();
  for (;;) {
    await sleep(checkMilliseconds);
    let waiting = heartbeats.takeActivity();
    for (const thread of workers.running) {
      const count = heartbeats.countOf(thread.service);
      const busy = (count & 1) === 1 || workers.hasMail(thread.service);
      const progress = progresses.get(thread);
      waiting ||= busy;
      if (!busy || progress?.count !== count) {
        progresses.set(thread, { count, sleeps: 0, stalled: 0, unexcused: 0 });
      } else if (isHung(workers, thread, progress)) {
        progresses.delete(thread);
        await onHung(thread);
      }
    }
    if (!waiting) await heartbeats.nextActivity();
  }
}
