import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Thread, Threads } from './threads';

const checkMilliseconds = 400;
/** Of the thread's own time, so that neither a busy machine nor a suspended one looks like a hang. */
const mostBusyTicks = 500;
/** For a thread that gets no time, or waits for a driver or for all that a slow link has yet to deliver. */
const mostStalledChecks = 300;

interface Usage {
  /** Hundredths of a second on a core. */
  readonly ticks: number;
  /** How often it has gone to sleep. */
  readonly sleeps: number;
}

interface Progress {
  readonly count: number;
  /** When it was first seen to be stuck, and at the last check. */
  first?: Usage;
  last?: Usage;
  stalledChecks: number;
}

/** proc(5) has the fields. Null if it has ended, or no file can be opened. */
function usageOf(threadId: number): Usage | null {
  const read = (name: string): string => readFileSync(`/proc/self/task/${threadId}/${name}`, 'latin1');
  try {
    const [user, kernel] = read('stat')
      .replace(/^.*\) /s, '')
      .split(' ')
      .slice(11)
      .map(Number);
    return {
      ticks: user + kernel,
      sleeps: Number(/^voluntary_ctxt_switches:\s+(\d+)/m.exec(read('status'))?.[1]),
    };
  } catch {
    return null;
  }
}

/** Brings `progress` up to date for a thread that has work and has not finished a turn, and returns whether it is hung. */
function isHung(threads: Threads, { service }: Thread, progress: Progress): boolean {
  const usage = usageOf(threads.heartbeats.threadIdOf(service));
  if (!usage) return false;
  // One turn may send a large frame down a slow link. Each time that X takes more, the thread wakes.
  progress.stalledChecks = usage.sleeps === progress.last?.sleeps ? progress.stalledChecks + 1 : 0;
  progress.first ??= usage;
  progress.last = usage;
  const mostTicks = threads.callsDriver(service)
    ? (mostStalledChecks * checkMilliseconds) / 10
    : mostBusyTicks;
  return usage.ticks - progress.first.ticks >= mostTicks || progress.stalledChecks >= mostStalledChecks;
}

/** Finds actors that have work and make no progress. It sleeps for as long as they all do. */
export async function watchActors(
  threads: Threads,
  onHung: (thread: Thread) => Promise<void>,
): Promise<never> {
  const { heartbeats } = threads;
  const progresses = new WeakMap<Thread, Progress>();
  for (;;) {
    await sleep(checkMilliseconds);
    let waiting = heartbeats.takeActivity();
    for (const thread of threads.running.values()) {
      const count = heartbeats.countOf(thread.service);
      const busy = (count & 1) === 1 || threads.hasMail(thread.service);
      const progress = progresses.get(thread);
      waiting ||= busy;
      if (!busy || progress?.count !== count) {
        progresses.set(thread, { count, stalledChecks: 0 });
      } else if (isHung(threads, thread, progress)) {
        progresses.delete(thread);
        await onHung(thread);
      }
    }
    if (!waiting) await heartbeats.nextActivity();
  }
}
