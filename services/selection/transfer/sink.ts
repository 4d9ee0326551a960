/** Where a transfer's bytes go. Awaiting each call is the back-pressure. */
export interface Sink {
  /** `bytes` are lent until this settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** The data is whole. */
  end(): Promise<void>;
}

/** The other program refused or died. That ends its transfer and nothing else. */
export class TransferFailed extends Error {}
