import { system } from '#shared/native/system';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';

const patienceSeconds = 8;

/** Ends a client that has the keyboard to itself and reads nothing, since the user could not even close it. Layers have no ping. */
export class HangWatch {
  private timer: NodeJS.Timeout | null = null;

  constructor(
    private readonly host: WaylandHost,
    private readonly holder: () => ClientId | null,
  ) {}

  /** When the user has pressed something. */
  start(): void {
    const client = this.holder();
    if (client !== null && !this.timer) this.lookSoon(client, 1, 1);
  }

  private lookSoon(client: ClientId, seconds: number, unreadBefore: number): void {
    const { actor } = this.host;
    const look = (): void => {
      this.timer = null;
      const slot = actor.clients.slot(client);
      const unread = client === this.holder() && slot.connected ? system.unreadBytes(slot.socket) : 0;
      if (unread < unreadBefore) return;
      if (seconds < patienceSeconds) this.lookSoon(client, seconds + 1, unread);
      else this.host.disconnect(client, `it holds the keyboard, and has read nothing for ${seconds} seconds`);
    };
    this.timer = setTimeout(() => actor.turn(look), 1000);
  }
}
