/** What one client may ask of the gateway. docs/limits.md lists these for users. */
export const limits = {
  objects: 1 << 18,
  /** libwayland's own limit. */
  messageBytes: 4096,
  /** Descriptors that came but that no request has claimed. libwayland clients send 28 at a time. */
  unclaimedFds: 256,
  /** The protocol lets a descriptor come after its request's bytes, but not never. */
  lateFdMilliseconds: 500,
  /** Past this many messages in flight, the client isn't read until the actors have caught up. */
  inFlight: 32,
  /** Likewise past this many destroyed objects. */
  unfreedIds: 4096,
  /** How long a silent client waits for `delete_id`. */
  unfreedIdMilliseconds: 100,
  /** Of the used dma-buf parameters that a client keeps, so many can still be told of a failure. */
  spentObjects: 256,
  /** Of one object, kept for an actor's replacement. */
  replayedRequests: 256,
  /** Sockets of security contexts, of all clients together. */
  sandboxes: 256,
  unreadEventBytes: 16 << 20,
  unreadEventFds: 256,
} as const;
