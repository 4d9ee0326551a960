import { setTimeout as pause } from 'node:timers/promises';
import { inspect } from 'node:util';

/** Generous, for a loaded machine. A passing test never waits for it. */
const deadlineMs = Number(process.env.TEST_DEADLINE_MS ?? 25_000);

/** Ends an `until` at once: the condition can no longer come true. */
export class Hopeless extends Error {}

/** Polls until `condition` gives something truthy, and returns that. One that throws is tried again. */
export async function until<T>(
  condition: () => T | Promise<T>,
  what = String(condition),
  patienceMs = deadlineMs,
): Promise<T> {
  const callers = new Error().stack.split('\n').slice(2);
  const end = performance.now() + patienceMs;
  for (let waitMs = 2; ; waitMs = Math.min(waitMs * 1.5, 50)) {
    let outcome;
    try {
      const value = await condition();
      if (value) return value;
      outcome = `Its last value was ${inspect(value)}`;
    } catch (error) {
      if (error instanceof Hopeless) throw error;
      outcome = error.message;
    }
    if (performance.now() > end) {
      const message = `Timed out waiting for ${what}\n${outcome}`;
      throw Object.assign(new Error(message), { stack: [message, ...callers].join('\n') });
    }
    await pause(waitMs);
  }
}

/** Polls until `read` gives something equal to `expected`, as `toEqual` sees it. */
export async function untilEqual(read: () => unknown, expected: unknown) {
  await until(async () => {
    expect(await read()).toEqual(expected);
    return true;
  }, String(read));
}
