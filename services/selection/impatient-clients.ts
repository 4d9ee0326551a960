import { readFile } from 'node:fs/promises';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';

/** Knows the clients that won't wait for a paste. SDL waits 14 ms, and nothing in the protocol tells us that. */
export class ImpatientClients {
  /** With the client that now has each seat's keyboard. */
  private readonly focus = new Map<number, ClientId | null>();
  private readonly known = new Map<ClientId, boolean>();
  readonly listeners = new Set<() => void>();

  constructor(private readonly host: WaylandHost) {
    host.onClientGone((client) => this.known.delete(client));
  }

  get focused(): ClientId[] {
    return [...this.focus.values()]
      .filter((client) => client !== null)
      .filter((client) => this.known.get(client));
  }

  focusChanged(seat: number, client: ClientId | null): void {
    this.focus.set(seat, client);
    if (client !== null && !this.known.has(client)) void this.examine(client);
    this.tell();
  }

  /** One with SDL built in shows itself only by leaving before its paste has come. */
  mark(client: ClientId): void {
    if (!this.known.has(client)) return;
    this.known.set(client, true);
    this.tell();
  }

  private async examine(client: ClientId): Promise<void> {
    const { pid, connected } = this.host.actor.clients.slot(client);
    if (!connected) return;
    this.known.set(client, false);
    const maps = await readFile(`/proc/${pid}/maps`, 'latin1').catch(() => '');
    if (/\/libSDL[23][-.]/.test(maps)) this.mark(client);
  }

  private tell(): void {
    for (const listener of this.listeners) listener();
  }
}
