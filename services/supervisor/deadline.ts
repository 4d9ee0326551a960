export const timedOut = Symbol('timed out');

/** Waits for `work`, but no longer than that. It leaves no timer behind. */
export async function within<T>(milliseconds: number, work: Promise<T>): Promise<T | typeof timedOut> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<typeof timedOut>(
    (resolve) => (timer = setTimeout(resolve, milliseconds, timedOut)),
  );
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}
