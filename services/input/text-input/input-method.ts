import { atomName, internAtom } from '#shared/x/atoms';
import { none, type XConnection } from '#shared/x/connection';
import { getWords } from '#shared/x/properties';
import { watchRootProperty } from '../x/root-properties';
import { XimSession } from './xim/session';
import { XimTransport } from './xim/transport';

/** Finds the user's XIM server once a text field needs it, and again whenever one starts. */
export class InputMethod {
  session: XimSession | null = null;
  searching = false;
  /** Settles when the latest search has ended, and followers have heard. */
  search: Promise<void> = Promise.resolve();
  private readonly followers = new Set<() => void>();
  private servers: Promise<number> | undefined;
  private transport: XimTransport | null = null;
  private searches = 0;

  constructor(private readonly x: XConnection) {
    x.actor.gauge('inputContexts', () => this.session?.contexts.size ?? 0);
  }

  /** `follower` runs whenever `session` changes. Returns the function that ends that. */
  follow(follower: () => void): () => void {
    this.followers.add(follower);
    if (!this.servers) {
      this.servers = internAtom(this.x, 'XIM_SERVERS').then((atom) => {
        watchRootProperty(this.x, atom, () => this.startSearch());
        return atom;
      });
      this.startSearch();
    }
    return () => this.followers.delete(follower);
  }

  private startSearch(): void {
    if (this.session) return;
    const attempt = ++this.searches;
    this.searching = true;
    this.transport?.close();
    this.search = this.connect(attempt)
      .catch((error: unknown) => this.x.actor.onFault(error))
      .finally(() => (this.searching &&= attempt !== this.searches));
  }

  private async connect(attempt: number): Promise<void> {
    const owner = await this.findServer();
    if (owner === none || attempt !== this.searches) return;
    const transport = (this.transport = new XimTransport(this.x, owner));
    const session = await XimSession.open(transport, this.x);
    if (!session || transport.closed) return transport.close();
    this.setSession(session);
    transport.onClose(() => {
      this.setSession(null);
      // Its successor may have announced itself already.
      this.startSearch();
    });
  }

  /** The window of the server that `XMODIFIERS` names, or without that of the first that runs. */
  private async findServer(): Promise<number> {
    const { x } = this;
    const wanted = x.actor.config.inputMethod;
    for (const server of await getWords(x, x.screen.firstRoot, (await this.servers) ?? none)) {
      const [name, owner] = await Promise.all([atomName(x, server), x.getSelectionOwner(server)]);
      if (owner !== none && (wanted === null || name === `@server=${wanted}`)) return owner;
    }
    return none;
  }

  private setSession(session: XimSession | null): void {
    this.x.actor.log.debug?.(session ? `input method connected, ${session.style.name}` : 'input method gone');
    this.session = session;
    for (const follower of this.followers) follower();
  }
}
