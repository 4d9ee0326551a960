import type { ClientId } from '#shared/wire/ref';

/** Data that a program on either side has copied or is dragging. */
export interface Content {
  readonly mimeTypes: readonly string[];
  /** Null for an X program's. */
  readonly client: ClientId | null;
  /** Has it written to `fd`, and closes our copy. */
  send(mimeType: string, fd: number): void;
  /** It is no longer on offer. Transfers that have begun go on. */
  cancel(): void;
}

/** CLIPBOARD or PRIMARY, as every protocol and the X server see it. */
export class Selection {
  content: Content | null = null;
  /** Set for the moment between an X program's copy and our learning what it offers. */
  pending: Promise<void> | null = null;
  readonly listeners = new Set<(previous: Content | null) => void>();
  /** Answers a client's request for the data. */
  send = (content: Content, mimeType: string, fd: number, _reader: ClientId): void =>
    content.send(mimeType, fd);
  private serial = 0;

  constructor(
    readonly name: keyof Selections,
    private readonly nextSerial: () => number,
  ) {}

  /** Whether it last changed before the event with that serial. 0 names no event. */
  isOlderThan(serial: number): boolean {
    // Serials wrap, so their ages are compared.
    const now = this.nextSerial();
    return serial !== 0 && (now - serial) >>> 0 < (now - this.serial) >>> 0;
  }

  set(content: Content | null): void {
    const previous = this.content;
    if (content === previous) return;
    this.content = content;
    this.serial = this.nextSerial();
    previous?.cancel();
    for (const listener of this.listeners) listener(previous);
  }
}

export interface Selections {
  readonly clipboard: Selection;
  readonly primary: Selection;
}
