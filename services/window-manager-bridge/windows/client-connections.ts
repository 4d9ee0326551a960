import type { ClientId } from '#shared/wire/ref';
import { XConnection } from '#shared/x/connection';

/** X servers take 256 clients by default, and the user's other programs need theirs. */
const mostConnections = 64;

interface Line {
  readonly connection: Promise<XConnection>;
  onClosed?: () => void;
}

interface Entry {
  readonly connection: Promise<XConnection>;
  users: number;
  leader?: number;
}

/**
 * An X connection for each client that has windows. `xkill`, and a window manager's "force quit", end
 * the connection that made a window: if that were shared, one hung program would take all the others along.
 */
export class ClientConnections {
  private readonly entries = new Map<ClientId, Entry>();
  /** To a remote server, the next client's is made ahead: that takes a round trip, and through ssh two. */
  private spare: Line | null = null;

  constructor(
    private readonly shared: XConnection,
    private readonly onOpened: (x: XConnection) => void,
    private readonly onKilled: (client: ClientId) => void,
  ) {
    onOpened(shared);
    this.dialSpare();
  }

  get count(): number {
    return this.entries.size;
  }

  /** A round trip on each. */
  async sync(): Promise<void> {
    const own = [...this.entries.values()].map(({ connection }) =>
      connection.then((x) => x.whileOpen(x.sync())),
    );
    await Promise.all([this.shared.sync(), ...own]);
  }

  /** Pair each call with a `release`. */
  acquire(client: ClientId): Promise<XConnection> {
    const entry = this.entries.get(client) ?? this.open(client);
    entry.users++;
    return entry.connection;
  }

  /** The hidden window that names the group of a client's windows. It lasts while the client has any. */
  leaderOf(client: ClientId, x: XConnection): number {
    const entry = this.entries.get(client);
    return entry ? (entry.leader ??= x.createHiddenWindow()) : 0;
  }

  release(client: ClientId): void {
    const entry = this.entries.get(client);
    if (!entry || --entry.users > 0) return;
    this.entries.delete(client);
    void entry.connection.then((x) => {
      if (x !== this.shared) x.close();
      else if (entry.leader) x.destroyWindow(entry.leader);
    });
  }

  private open(client: ClientId): Entry {
    const { shared } = this;
    const line = this.entries.size < mostConnections ? this.takeLine() : null;
    const entry: Entry = { users: 0, connection: line?.connection ?? Promise.resolve(shared) };
    // If the whole server has gone, the round trip never ends, and no client gets the blame.
    if (line)
      line.onClosed = () =>
        shared.afterRoundTrip(() => this.entries.get(client) === entry && this.onKilled(client));
    this.entries.set(client, entry);
    return entry;
  }

  private takeLine(): Line {
    const line = this.spare ?? this.dial();
    this.dialSpare();
    return line;
  }

  private dialSpare(): void {
    if (!this.shared.isRemote) return;
    this.spare = this.dial();
    this.spare.onClosed = () => (this.spare = null);
  }

  private dial(): Line {
    const { shared } = this;
    const open = async (): Promise<XConnection> => {
      const x = await XConnection.open(shared.actor, () => line.onClosed?.());
      this.onOpened(x);
      return x;
    };
    const line: Line = { connection: open().catch(() => shared) };
    return line;
  }
}
