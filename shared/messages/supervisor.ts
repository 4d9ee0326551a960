import type { Network } from '#shared/actor/mailbox';
import type { Config } from '#shared/config';
import type { Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';

/** From a worker to the main thread, by `postMessage`. */
export type ActorReport =
  | { readonly type: 'ready' }
  /** Clients are served, and input should start now. */
  | { readonly type: 'awaitsInput' }
  /** Clients are served, and every actor that the daemon starts with is ready. */
  | { readonly type: 'serving' }
  | { readonly type: 'lastClientLeft' }
  /** Whether X must be given something before we end with our command: a copy for the clipboard manager, or borrowed keycodes. */
  | { readonly type: 'owesX'; readonly owes: boolean }
  /** A client has bound a global of a service that starts on demand. */
  | { readonly type: 'demanded'; readonly service: Service }
  | { readonly type: 'windowsShown' }
  /** From surface, once: start-up is over. */
  | { readonly type: 'firstWindow' }
  | { readonly type: 'census'; readonly counts: Readonly<Record<string, number>> }
  /** `reason` is one line that tells the user why. */
  | { readonly type: 'cannotStart'; readonly reason: string }
  /** `suspect` is the client that it was working for, if any. */
  | { readonly type: 'crashed'; readonly reason: string; readonly suspect?: ClientId }
  /** From surface, after an exception that no client caused: a frame may be waiting for ever. */
  | { readonly type: 'outOfStep'; readonly reason: string }
  /** The shell command to run if this thread ends now, or the program does. */
  | { readonly type: 'owesCommand'; readonly command: string | null }
  /** From now on it may wait for a graphics driver. */
  | { readonly type: 'loadsDriver' }
  /** Made on its behalf, once its thread has ended. */
  | { readonly type: 'stopped' }
  | { readonly type: 'lostX' };

/** Services whose threads have ended. */
export interface Replacement {
  readonly services: readonly Service[];
  readonly network: Network<Service>;
  /** Whether they have no new ones yet. */
  readonly absent: boolean;
}

export type SupervisorOrder =
  | { readonly type: 'census' }
  | { readonly type: 'config'; readonly config: Config }
  | ({ readonly type: 'replaced' } & Replacement)
  | { readonly type: 'stop' }
  /** To surface, which has the bridge answer with `windowsShown`. */
  | { readonly type: 'awaitWindows' }
  /** To the gateway, which owns `socket`: the daemon's own client is at its other end. */
  | { readonly type: 'rehearse'; readonly socket: number }
  /** To the gateway. */
  | { readonly type: 'disconnect'; readonly client: ClientId; readonly reason: string };
