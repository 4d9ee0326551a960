import type { ClientId } from '#shared/wire/ref';
import { XConnection } from '#shared/x/connection';

/** X servers take 256 clients by default, and the user's other programs need theirs. */
const mostConnections = 64;

interface Entry {
  readonly connection: Promise<XConnection>;
  users: number;
}

/**
 * An X connection for each client that has windows. `xkill`, and a window manager's "force quit", end
 * the connection that made a window: if that were shared, one hung program would take all the others along.
 */
export class ClientConnections {
  private readonly entries = new Map<ClientId, Entry>();

  constructor(
    private readonly shared: XConnection,
    private readonly onOpened: (x: XConnection) => void,
    private readonly onKilled: (client: ClientId) => void,
  ) {
    onOpened(shared);
  }

  get count(): number {
    return this.entries.size;
  }

  /** Pair each call with a `release`. */
  acquire(client: ClientId): Promise<XConnection> {
    const entry = this.entries.get(client) ?? this.open(client);
    entry.users++;
    return entry.connection;
  }

  release(client: ClientId): void {
    const entry = this.entries.get(client);
    if (!entry || --entry.users > 0) return;
    this.entries.delete(client);
    void entry.connection.then((x) => x !== this.shared && x.close());
  }

  private open(client: ClientId): Entry {
    const { shared } = this;
    // If the whole server has gone, the round trip never ends, and no client gets the blame.
    const onClosed = (): void =>
      shared.afterRoundTrip(() => this.entries.get(client) === entry && this.onKilled(client));
    const dial = async (): Promise<XConnection> => {
      const x = await XConnection.open(shared.actor, onClosed);
      this.onOpened(x);
      return x;
    };
    const entry: Entry = {
      users: 0,
      connection: this.entries.size < mostConnections ? dial().catch(() => shared) : Promise.resolve(shared),
    };
    this.entries.set(client, entry);
    return entry;
  }
}
