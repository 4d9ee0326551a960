import type { Sockets } from './sockets';
import type { Threads } from './threads';

/** The Wayland sockets that the gateway takes clients from: the daemon's own, and one for each command that shares it. */
export class Entrances {
  /** The descriptors that the gateway has for each. There is one more for each time that its file was made again. */
  private readonly descriptors = new Map<Sockets, number[]>();
  private readonly waiters = new Map<number, (waited: boolean) => void>();

  constructor(private readonly threads: Pick<Threads, 'order'>) {}

  get all(): Sockets[] {
    return [...this.descriptors.keys()];
  }

  /** Hands the gateway its present descriptor, unless it has that. */
  open(sockets: Sockets, startupId: string | null = null): void {
    const known = this.descriptors.get(sockets) ?? [];
    const socket = sockets.descriptorAt(sockets.path);
    if (socket === undefined || known.includes(socket)) return;
    this.descriptors.set(sockets, [...known, socket]);
    this.threads.order({ type: 'listen', socket, startupId });
  }

  close(sockets: Sockets): void {
    sockets.remove();
    for (const socket of this.descriptors.get(sockets) ?? [])
      this.threads.order({ type: 'stopListening', socket });
    this.descriptors.delete(sockets);
  }

  /** Resolves once no client that came that way is connected, with whether any was. */
  async noClients(sockets: Sockets): Promise<boolean> {
    const ask = (socket: number): Promise<boolean> => {
      this.threads.order({ type: 'awaitNoClients', socket });
      return new Promise((resolve) => this.waiters.set(socket, resolve));
    };
    return (await Promise.all((this.descriptors.get(sockets) ?? []).map(ask))).includes(true);
  }

  deserted(socket: number, waited: boolean): void {
    this.waiters.get(socket)?.(waited);
    this.waiters.delete(socket);
  }
}
