import { channel, type Channel } from '#shared/actor/channel';
import type { Service } from '#shared/services';
import type { ClientId, Ref } from '#shared/wire/ref';

/** The two records that carry Wayland's own messages. Channels use kinds from 0x100 up. */
export enum WireRecord {
  /**
   * From the gateway: a list of descriptors, and then requests. Each is a header (see
   * `requestHeader`), the target and the arguments. An object that the receiver owns is its handle,
   * any other its handle, wire id and key, and a new one those three and its version.
   */
  requests = 1,
  /**
   * To the gateway: a ticket, a list of descriptors each after the offset of its event, and then
   * events as on the wire, but with handles for ids.
   */
  events = 2,
}

/** The request number of `wl_registry.bind`, whose target is the owner's number for the global. */
export const bindRequest = 0;
/** Ends an object that was made again only so that it could make others. */
export const disposeRequest = 0x3ff;

/** In place of an event's opcode: the object ends without one, and only its id is freed. */
export const destroyOpcode = 0xffff;

export function requestHeader(request: number, fdCount: number, wordCount: number): number {
  return request | (fdCount << 10) | (wordCount << 14);
}

export const requestOf = (header: number): number => header & 0x3ff;
export const fdCountOf = (header: number): number => (header >> 10) & 0xf;
export const wordCountOf = (header: number): number => header >>> 14;

export interface GlobalOffer {
  readonly owner: Service;
  /** Unique within the owner. */
  readonly number: number;
  readonly interfaceName: string;
  readonly version: number;
  readonly key: number;
}

export interface GatewayControl {
  /** The sender has stopped posting to threads that have ended. What it posted until now may never be handled. */
  leftOldRings(): void;
  addGlobal(offer: GlobalOffer): void;
  removeGlobal(owner: Service, number: number): void;
  listGlobalFirst(owner: Service, number: number): void;
  /** A security context of `client`'s. The gateway owns both descriptors. `name` is for the log. */
  addSandbox(client: ClientId, listenFd: number, closeFd: number, name: string): void;
  /** Sends `wl_display.error` and disconnects. Without an object, it blames the display. */
  failClient(client: ClientId, object: Ref | null, code: number, reason: string): void;
}

export const gatewayControl = channel<GatewayControl>('protocol-gateway', 'control');

export interface ClientDepartures {
  /** It is no longer congested, so what was held back for it can go out. */
  clientDrained(client: ClientId): void;
  clientGone(client: ClientId): void;
}

export function clientDepartures(receiver: Service): Channel<ClientDepartures> {
  return channel(receiver, 'departures');
}

/** From the gateway to surface. */
export interface Launches {
  /** The client came by the socket of a launch that has this startup notification id. */
  launchedAs(client: ClientId, startupId: string): void;
}

export const launches = channel<Launches>('surface', 'launches');
