import type { Network } from '#shared/actor/mailbox';
import type { Resources } from '#shared/config';
import type { Service } from '#shared/services';

/** From a worker to the main thread, by `postMessage`. */
export type ActorReport =
  /** The socket and its lock file exist, and the supervisor must remove them at the end. */
  | { readonly type: 'claimed'; readonly paths: readonly string[] }
  | { readonly type: 'serving'; readonly socketName: string }
  | { readonly type: 'lastClientLeft' }
  | { readonly type: 'census'; readonly counts: Readonly<Record<string, number>> }
  /** `reason` is one line that tells the user why. */
  | { readonly type: 'cannotStart'; readonly reason: string }
  | { readonly type: 'crashed'; readonly reason: string }
  /** The shell command to run if this thread ends now, or the program does. */
  | { readonly type: 'owesCommand'; readonly command: string | null }
  /** Made on its behalf, just before it is replaced. */
  | { readonly type: 'stopped' }
  /** From now on it may wait for a graphics driver. */
  | { readonly type: 'loadsDriver' }
  | { readonly type: 'lostX' };

export type SupervisorOrder =
  | { readonly type: 'census' }
  | { readonly type: 'resources'; readonly resources: Resources }
  | { readonly type: 'replaced'; readonly service: Service; readonly network: Network<Service> };
