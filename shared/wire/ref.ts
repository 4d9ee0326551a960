/** Names a client. Unlike a descriptor number, it is never given to a later client. */
export type ClientId = number;

/** Names a protocol object across all clients and actors. Unlike a wire id, it is not reused. */
export type Handle = number;

/** A protocol object as plain data: it can cross threads, and be named in any actor's events. */
export interface Ref {
  readonly clientId: ClientId;
  readonly handle: Handle;
  /** The client's id for the object; 0 for one that we created, whose id only the gateway knows. */
  readonly wireId: number;
  /** The key of the global that the object descends from, such as a seat's id. */
  readonly key: number;
}
