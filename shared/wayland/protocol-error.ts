import type { ClientId, Ref } from '#shared/wire/ref';

/** Throw it anywhere in an actor to disconnect the client that owns `object`. */
export class ProtocolError extends Error {
  readonly object: Ref;

  /** `code` is from the error enum of `object`'s interface. */
  constructor(
    { clientId, handle, wireId, key }: Ref,
    readonly code: number,
    reason: string,
  ) {
    super(reason);
    this.object = { clientId, handle, wireId, key };
  }
}

/** The client asked for more than we allow. It gets `wl_display`'s `no_memory`. */
export class LimitError extends Error {
  /** `client` is needed only where the current record may have another cause. */
  constructor(
    reason: string,
    readonly client?: ClientId,
  ) {
    super(reason);
  }
}
