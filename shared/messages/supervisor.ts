import type { Network } from '#shared/actor/mailbox';
import type { Service } from '#shared/services';

/** From a worker to the main thread, by `postMessage`. */
export type ActorReport =
  /** The socket and its lock file exist, and the supervisor must remove them at the end. */
  | { readonly type: 'claimed'; readonly paths: readonly string[] }
  | { readonly type: 'serving'; readonly socketName: string }
  | { readonly type: 'census'; readonly counts: Readonly<Record<string, number>> }
  /** `reason` is one line that tells the user why. */
  | { readonly type: 'cannotStart'; readonly reason: string }
  | { readonly type: 'crashed'; readonly reason: string }
  | { readonly type: 'lostX' };

export type SupervisorOrder =
  | { readonly type: 'census' }
  | { readonly type: 'replaced'; readonly service: Service; readonly network: Network<Service> };
