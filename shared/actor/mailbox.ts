import type { Watcher } from '#shared/native/system';
import { WordReader, WordWriter } from '#shared/wire/words';
import { Waker, type WakerParts } from './waker';
import { Ring } from './ring';

/** The shared memory that links a group of threads: a waker for each, and a ring each way for each pair. */
export interface Network<Name extends string> {
  readonly wakers: Readonly<Record<Name, WakerParts>>;
  /** By sender, and then by receiver. */
  readonly rings: Readonly<Record<Name, Readonly<Record<Name, SharedArrayBuffer>>>>;
  /** Counts the records that all of the threads post. It wraps. */
  readonly sequence: SharedArrayBuffer;
}

export function allocateNetwork<Name extends string>(
  names: readonly Name[],
  ringWords: number,
): Network<Name> {
  const each = <T>(make: () => T): Record<Name, T> =>
    Object.fromEntries(names.map((name) => [name, make()])) as Record<Name, T>;
  return {
    wakers: each(Waker.allocate),
    rings: each(() => each(() => Ring.allocate(ringWords))),
    sequence: new SharedArrayBuffer(4),
  };
}

/** The same network, but with empty rings to and from `name`. */
export function withNewRings<Name extends string>(
  network: Network<Name>,
  name: Name,
  ringWords: number,
): Network<Name> {
  const renew = (sender: string, row: Record<string, SharedArrayBuffer>): Record<string, SharedArrayBuffer> =>
    Object.fromEntries(
      Object.entries(row).map(([receiver, ring]) => [
        receiver,
        sender === name || receiver === name ? Ring.allocate(ringWords) : ring,
      ]),
    );
  const rows = Object.entries<Record<string, SharedArrayBuffer>>(network.rings).map(([sender, row]) => [
    sender,
    renew(sender, row),
  ]);
  return { ...network, rings: Object.fromEntries(rows) as Network<Name>['rings'] };
}

/** One thread's end of the two rings that it shares with another. */
class Peer {
  readonly outbox = new WordWriter();
  readonly inbox = new WordWriter();
  readonly reader = new WordReader(this.inbox);
  /** Where the inbox's first unhandled record begins. */
  next = 0;

  constructor(
    readonly waker: Waker,
    public outgoing: Ring,
    public incoming: Ring,
  ) {}

  /** How many records were posted from its next one until `now`. Not positive if none had come whole by then. */
  ageOfNext(now: number): number {
    const { words, length } = this.inbox;
    const isWhole = this.next < length && this.next + words[this.next] <= length;
    return isWhole ? (now - words[this.next + 1]) | 0 : 0;
  }
}

function oldestOf(peers: readonly Peer[], now: number): Peer | null {
  let oldest: Peer | null = null;
  let greatestAge = 0;
  for (let index = 0; index < peers.length; index++) {
    const age = peers[index].ageOfNext(now);
    if (age <= greatestAge) continue;
    oldest = peers[index];
    greatestAge = age;
  }
  return oldest;
}

/**
 * Sends and receives records: runs of words, each led by its length and its sequence number. Sending never
 * blocks. What a full ring can't take waits in the outbox, and the receiver wakes the sender when it has made room.
 */
export class Mailbox<Name extends string> {
  private readonly peers: Peer[] = [];
  private readonly peersByName = new Map<Name, Peer>();
  private readonly flushOrder: Peer[];
  private readonly waker: Waker;
  private readonly sequence: Int32Array;
  /** Whether an outbox may hold anything. Most turns of input and the gateway post nothing. */
  private hasQueued = false;

  /** Each flush reaches `lastServed` last, in that order, so what those do can't overtake the rest of the flush. */
  constructor(
    network: Network<Name>,
    private readonly self: Name,
    lastServed: readonly Name[] = [],
  ) {
    this.waker = new Waker(network.wakers[self]);
    this.sequence = new Int32Array(network.sequence);
    for (const name of Object.keys(network.wakers) as Name[]) {
      if (name === self) continue;
      const { wakers, rings } = network;
      const peer = new Peer(
        new Waker(wakers[name]),
        new Ring(rings[self][name]),
        new Ring(rings[name][self]),
      );
      this.peers.push(peer);
      this.peersByName.set(name, peer);
    }
    const last = lastServed.map((name) => this.peer(name));
    this.flushOrder = [...this.peers.filter((peer) => !last.includes(peer)), ...last];
  }

  /** Queues the record that `write` writes. Nobody sees it before `flush`. */
  post(receiver: Name, write: (record: WordWriter) => void): void {
    const { outbox } = this.peer(receiver);
    const start = outbox.length;
    this.hasQueued = true;
    try {
      write(outbox.int(0).int(Atomics.add(this.sequence, 0, 1)));
    } catch (error) {
      outbox.length = start;
      throw error;
    }
    outbox.words[start] = outbox.length - start;
  }

  flush(): void {
    if (!this.hasQueued) return;
    let isLeft = false;
    for (const peer of this.flushOrder) {
      const queued = peer.outbox.length;
      if (queued === 0) continue;
      peer.outgoing.push(peer.outbox);
      if (peer.outbox.length < queued) peer.waker.wake();
      isLeft ||= peer.outbox.length > 0;
    }
    this.hasQueued = isLeft;
  }

  /** Turns to the rings of a peer's replacement. Half a record from the old one, and all that waited for it, is dropped. */
  reconnect(name: Name, { rings }: Network<Name>): void {
    const peer = this.peer(name);
    peer.outbox.discard(peer.outbox.length);
    peer.inbox.discard(peer.inbox.length);
    peer.outgoing = new Ring(rings[this.self][name]);
    peer.incoming = new Ring(rings[name][this.self]);
  }

  wake(receiver: Name): void {
    this.peer(receiver).waker.wake();
  }

  /** `turn` runs when there may be records to `receive`, or room to `flush` into. */
  listen(turn: () => void): Watcher {
    return this.waker.listen(turn);
  }

  /**
   * Handles records in the order in which they were posted, whoever sent them, so that a thread that wakes late
   * sees a cause before its effect. It takes at most one ringful from each peer, so a busy one starves nobody.
   */
  receive(handle: (record: WordReader) => void): void {
    // A later record waits for its own wake-up, since its cause may be in a ring that was read too early.
    const now = Atomics.load(this.sequence, 0);
    const senders = this.peers.filter(({ incoming, inbox, waker }) => {
      if (incoming.pull(inbox) > 0 && incoming.takeProducerWaits()) waker.wake();
      return inbox.length > 0;
    });
    try {
      for (let peer = oldestOf(senders, now); peer; peer = oldestOf(senders, now)) {
        const { reader, inbox } = peer;
        reader.at = peer.next + 2;
        reader.end = peer.next += inbox.words[peer.next];
        handle(reader);
      }
    } finally {
      // No record is ever handled twice.
      for (const peer of senders) {
        if (peer.next > 0) peer.inbox.discard(peer.next);
        peer.next = 0;
      }
    }
  }

  /** Whether a call of the listener is on its way. */
  get pending(): boolean {
    return this.waker.pending;
  }

  /** The words that are on their way to other threads. */
  get backlog(): number {
    return this.peers.reduce((sum, peer) => sum + peer.outbox.length + peer.outgoing.depth, 0);
  }

  private peer(name: Name): Peer {
    const peer = this.peersByName.get(name);
    if (!peer) throw new Error(`there is no ring to ${name}`);
    return peer;
  }
}
