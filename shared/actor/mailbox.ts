import { availableParallelism } from 'node:os';
import type { Watcher } from '#shared/native/system';
import { WordReader, WordWriter } from '#shared/wire/words';
import { Waker, type WakerParts } from './waker';
import { Ring } from './ring';

/** Longer than a frame: an animation keeps its threads' caches warm, and gains nothing by a faster frame. */
const restMilliseconds = 20;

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
  /** When a record for it was last foreseen, in milliseconds. */
  foreseenAt = -Infinity;

  constructor(
    readonly bit: number,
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

/** A set of peers is a word with a bit for each, so that a turn touches only those that it concerns. */
const firstOf = (set: number): number => 31 - Math.clz32(set & -set);

/**
 * Sends and receives records: runs of words, each led by its length and its sequence number. Sending never
 * blocks. What a full ring can't take waits in the outbox, and the receiver wakes the sender when it has made room.
 */
export class Mailbox<Name extends string> {
  /** By their bits. It includes this thread, whose rings stay empty. */
  private readonly peers: readonly Peer[];
  private readonly peersByName: ReadonlyMap<Name, Peer>;
  private readonly own: Peer;
  private readonly lastServed: readonly Peer[];
  private readonly sequence: Int32Array;
  /** The peers whose outbox holds anything. */
  private unsent = 0;
  /** Those whose inbox or ring may. */
  private unread = 0;
  private alerted: Waker | null = null;

  /** Each flush reaches `lastServed` last, in that order, so what those do can't overtake the rest of the flush. */
  constructor(
    { wakers, rings, sequence }: Network<Name>,
    private readonly self: Name,
    lastServed: readonly Name[] = [],
    private readonly cores = availableParallelism(),
  ) {
    const names = Object.keys(wakers) as Name[];
    this.peers = names.map(
      (name, index) =>
        new Peer(
          1 << index,
          new Waker(wakers[name]),
          new Ring(rings[self][name]),
          new Ring(rings[name][self]),
        ),
    );
    this.peersByName = new Map(names.map((name, index) => [name, this.peers[index]]));
    this.own = this.peer(self);
    this.lastServed = lastServed.map((name) => this.peer(name));
    this.sequence = new Int32Array(sequence);
  }

  /** Queues the record that `write` writes. Nobody sees it before `flush`. */
  post(receiver: Name, write: (record: WordWriter) => void): void {
    const { outbox, bit } = this.peer(receiver);
    const start = outbox.length;
    try {
      write(outbox.int(0).int(Atomics.add(this.sequence, 0, 1)));
    } catch (error) {
      outbox.length = start;
      throw error;
    }
    outbox.words[start] = outbox.length - start;
    this.unsent |= bit;
  }

  /**
   * Says that a record for `receiver` will follow before the next flush. After a rest, a thread needs about as long to wake
   * as we need to make the record, so it does that meanwhile.
   */
  foresee(receiver: Name, now: number): void {
    const peer = this.peer(receiver);
    const hasRested = now - peer.foreseenAt > restMilliseconds;
    peer.foreseenAt = now;
    if (!hasRested || this.alerted || this.cores === 1) return;
    this.alerted = peer.waker;
    peer.waker.alert();
  }

  flush(): void {
    if (this.unsent !== 0) {
      let first = this.unsent;
      for (const { bit } of this.lastServed) first &= ~bit;
      for (; first !== 0; first &= first - 1) this.push(this.peers[firstOf(first)]);
      for (const peer of this.lastServed) if (this.unsent & peer.bit) this.push(peer);
    }
    this.alerted?.endAlert();
    this.alerted = null;
  }

  /** Turns to the rings of a peer's replacement. Half a record from the old one, and all that waited for it, is dropped. */
  reconnect(name: Name, { rings }: Network<Name>): void {
    const peer = this.peer(name);
    peer.outbox.discard(peer.outbox.length);
    peer.inbox.discard(peer.inbox.length);
    peer.outgoing = new Ring(rings[this.self][name]);
    peer.incoming = new Ring(rings[name][this.self]);
    // We may have taken its bit while we still looked at the old ring.
    this.unread |= peer.bit;
  }

  wake(receiver: Name): void {
    this.peer(receiver).waker.wake();
  }

  /** `turn` runs when there may be records to `receive`, or room to `flush` into. */
  listen(turn: () => void): Watcher {
    return this.own.waker.listen(turn);
  }

  /**
   * Handles records in the order in which they were posted, whoever sent them, so that a thread that wakes late
   * sees a cause before its effect. It takes at most one ringful from each peer, so a busy one starves nobody.
   */
  receive(handle: (record: WordReader) => void): void {
    // A later record waits for its own wake-up, since its cause may be in a ring that was read too early.
    const now = Atomics.load(this.sequence, 0);
    const senders = (this.unread |= this.own.waker.takeSenders());
    for (let left = senders; left !== 0; left &= left - 1) {
      const { incoming, inbox, waker } = this.peers[firstOf(left)];
      if (incoming.pull(inbox) > 0 && incoming.takeProducerWaits()) waker.wake();
    }
    try {
      for (let peer = this.oldestOf(senders, now); peer; peer = this.oldestOf(senders, now)) {
        const { reader, inbox } = peer;
        reader.at = peer.next + 2;
        reader.end = peer.next += inbox.words[peer.next];
        handle(reader);
      }
    } finally {
      // No record is ever handled twice.
      for (let left = senders; left !== 0; left &= left - 1) this.dropHandled(this.peers[firstOf(left)]);
    }
  }

  /** Whether a call of the listener is on its way. */
  get pending(): boolean {
    return this.own.waker.pending;
  }

  /** The words that are on their way to other threads. */
  get backlog(): number {
    return this.peers.reduce((sum, peer) => sum + peer.outbox.length + peer.outgoing.depth, 0);
  }

  private push({ outbox, outgoing, waker, bit }: Peer): void {
    const queued = outbox.length;
    outgoing.push(outbox);
    if (outbox.length < queued) waker.wakeFor(this.own.bit);
    if (outbox.length === 0) this.unsent &= ~bit;
  }

  private oldestOf(senders: number, now: number): Peer | null {
    let oldest: Peer | null = null;
    let greatestAge = 0;
    for (let left = senders; left !== 0; left &= left - 1) {
      const peer = this.peers[firstOf(left)];
      const age = peer.ageOfNext(now);
      if (age <= greatestAge) continue;
      oldest = peer;
      greatestAge = age;
    }
    return oldest;
  }

  private dropHandled(peer: Peer): void {
    if (peer.next > 0) peer.inbox.discard(peer.next);
    peer.next = 0;
    if (peer.inbox.length === 0) this.unread &= ~peer.bit;
  }

  private peer(name: Name): Peer {
    const peer = this.peersByName.get(name);
    if (!peer) throw new Error(`there is no ring to ${name}`);
    return peer;
  }
}
