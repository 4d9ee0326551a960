/**
 * Runs `work` for each call, but one run at a time: all the calls that come during a run share the next. So the
 * promise that a call returns is that of a run which began after it.
 */
export function coalesce<T>(work: () => Promise<T>): () => Promise<T> {
  let latest: Promise<unknown> = Promise.resolve();
  let due: Promise<T> | null = null;
  const run = (): Promise<T> => {
    due = null;
    return work();
  };
  return () => (latest = due ??= latest.then(run, run));
}
