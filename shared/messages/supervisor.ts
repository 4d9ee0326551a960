import type { Network } from '#shared/actor/mailbox';
import type { Config } from '#shared/config';
import { services, startsOnDemand, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';

export interface ActorState {
  /** Numbers its thread. 0 while it has none. */
  readonly life: number;
  /** An `absent` one can't run now. A `dormant` one starts as soon as a client needs it. */
  readonly phase: 'absent' | 'dormant' | 'starting' | 'running';
}

export type ActorTable = Readonly<Record<Service, ActorState>>;

/** Whether every global is there or can be promised. The first client waits for that, because many never look again. */
export function isComplete(table: ActorTable): boolean {
  return services.every((service) => startsOnDemand(service) || table[service].phase === 'running');
}

/** From a worker to the main thread, by `postMessage`. */
export type ActorReport =
  | { readonly type: 'ready' }
  /** `reason` is one line that tells the user why. `suspect` is the client that it was working for, if any. */
  | { readonly type: 'failed'; readonly reason: string; readonly suspect?: ClientId }
  /** From surface, after an exception that no client caused: a frame may be waiting for ever. */
  | { readonly type: 'outOfStep'; readonly reason: string }
  /** A client has bound a global of a service that has no thread. */
  | { readonly type: 'demanded'; readonly service: Service }
  /** Answers `awaitNoClients`, once the actors have been told of the last departure. */
  | { readonly type: 'noClients'; readonly socket: number; readonly waited: boolean }
  | { readonly type: 'windowsShown' }
  | { readonly type: 'census'; readonly counts: Readonly<Record<string, number>> }
  /** The shell command to run if this thread ends now, or the program does. */
  | { readonly type: 'owesCommand'; readonly command: string | null }
  /** From now on it may wait for a graphics driver. */
  | { readonly type: 'loadsDriver' };

export type SupervisorOrder =
  /** It has `network` only if that has changed, since its many rings are slow to pass. */
  | { readonly type: 'actors'; readonly table: ActorTable; readonly network?: Network<Service> }
  | { readonly type: 'config'; readonly config: Config }
  | { readonly type: 'census' }
  | { readonly type: 'stop' }
  /** To surface, which has the bridge answer with `windowsShown`. */
  | { readonly type: 'awaitWindows' }
  // The rest are for the gateway.
  /** It then owns `socket`. `startupId` is that of the launch which the socket is for. */
  | { readonly type: 'listen'; readonly socket: number; readonly startupId: string | null }
  | { readonly type: 'awaitNoClients' | 'stopListening'; readonly socket: number }
  | { readonly type: 'disconnect'; readonly client: ClientId; readonly reason: string };
