import type { ClientTable } from '#shared/actor/client-table';
import { nowMilliseconds } from '#shared/clock';
import { Signal } from '#shared/signal';
import type { ClientId } from '#shared/wire/ref';

/** How long a click counts for a window that didn't get the focus. We can't see what the user does elsewhere. */
const freshMs = 2000;

/** Whose window the user last pressed a key, a button or a finger in, which a confined client needs to take a device. */
export class UserActions {
  /** A confined client may now do what it couldn't. */
  readonly permitted = new Signal();
  private client: ClientId | null = null;
  private time = 0;
  private focused: ClientId | null = null;

  constructor(private readonly clients: Pick<ClientTable, 'slot'>) {}

  permits(client: ClientId): boolean {
    if (!this.clients.slot(client).confined) return true;
    return client === this.client && (client === this.focused || this.isRecent);
  }

  note(client: ClientId): void {
    const isNews = !this.permits(client);
    this.client = client;
    this.time = nowMilliseconds();
    if (isNews) this.permitted.emit();
  }

  /** The click that gives a window the focus may come before the focus does. */
  focusMoved(to: ClientId | null): void {
    if (to === this.focused) return;
    const hasLeft = this.focused === this.client || (to !== null && to !== this.client);
    if (hasLeft || !this.isRecent) this.forget();
    this.focused = to;
  }

  forget(): void {
    this.client = null;
  }

  private get isRecent(): boolean {
    return nowMilliseconds() - this.time < freshMs;
  }
}
