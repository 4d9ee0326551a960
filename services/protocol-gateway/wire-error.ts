import type { WlDisplayError } from '#protocols/wayland';

export const displayId = 1;

/** A client broke the wire protocol. */
export class WireError extends Error {
  constructor(
    readonly code: WlDisplayError,
    reason: string,
    readonly wireId: number = displayId,
  ) {
    super(reason);
  }
}
