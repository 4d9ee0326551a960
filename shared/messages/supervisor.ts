/** From a worker to the main thread, by `postMessage`. */
export type ActorReport =
  /** The socket and its lock file exist, and the supervisor must remove them at the end. */
  | { readonly type: 'claimed'; readonly paths: readonly string[] }
  | { readonly type: 'serving'; readonly socketName: string }
  | { readonly type: 'census'; readonly counts: Readonly<Record<string, number>> }
  | { readonly type: 'fatal'; readonly reason: string };

export type SupervisorOrder = { readonly type: 'census' };
