/** Where a transfer's bytes go. Awaiting each call is the back-pressure. */
export interface Sink {
  /** `bytes` are lent until this settles. */
  write(bytes: Uint8Array): Promise<void>;
  end(): Promise<void>;
}

/** The other program refused, died or stalled. That ends its transfer and nothing else. */
export class TransferFailed extends Error {}

/** How long a program may send nothing. */
export const senderPatienceMs = 20_000;
/** How long one may take nothing. It is longer, because giving up cuts a paste short. */
export const receiverPatienceMs = 60_000;
