import type { Config } from '#shared/config';
import { empty } from '#shared/lists';
import { Log } from '#shared/log';
import type { ActorTable } from '#shared/messages/supervisor';
import { system } from '#shared/native/system';
import { xServices, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import { WordWriter, type WordReader } from '#shared/wire/words';
import { ClientTable, type ClientSlot } from './client-table';
import { DescriptorLedger, type LedgerParts } from './descriptor-ledger';
import { Heartbeats } from './heartbeats';
import { Mailbox, type Network } from './mailbox';

/** What all actors share besides their rings. It outlives any one thread. */
export interface SharedState {
  readonly clientTable: SharedArrayBuffer;
  readonly ledger: LedgerParts;
  readonly heartbeats: SharedArrayBuffer;
}

export function allocateSharedState(): SharedState {
  return {
    clientTable: ClientTable.allocate(),
    ledger: DescriptorLedger.allocate(),
    heartbeats: Heartbeats.allocate(),
  };
}

/** What the supervisor hands to a new worker. */
export interface ActorSeed extends SharedState {
  readonly service: Service;
  readonly config: Config;
  readonly network: Network<Service>;
  /** Whether it takes over from a thread that has ended, among clients and windows that exist. */
  readonly isReplacement: boolean;
  readonly table: ActorTable;
}

/** Reads one record. Its `kind` chose this handler. */
export type RecordHandler = (record: WordReader, cause: ClientId) => void;

export const noClient: ClientId = 0;

const resolved = Promise.resolve();

const lastServedBy: Partial<Record<Service, readonly Service[]>> = {
  // Surface forwards requests such as `start_drag`, whose objects other actors must have made first.
  'protocol-gateway': ['surface'],
  // Input must have a scene before the user can see it, and click on it. It must also know that a window
  // has gone before X says so, or it would end the press that is about to become a drag.
  surface: ['window-manager-bridge', 'renderer'],
};

/**
 * One service's thread. It works in turns: handle what came, and then flush what that produced.
 * Each record carries its cause, the client whose request led to it. Records posted while one is
 * handled inherit that cause and count as in flight for it, which is what `wl_display.sync` waits on.
 */
export class Actor {
  readonly service: Service;
  readonly config: Config;
  readonly log: Log;
  readonly clients: ClientTable;
  readonly descriptors: DescriptorLedger;
  readonly isReplacement: boolean;
  /** As the supervisor last told it. */
  table: ActorTable;
  /** The client on whose behalf the current code runs. */
  cause = noClient;
  /** Without a cause: the client whose objects the current code works on, if known. Records pass it on. */
  suspect = noClient;
  /** Deals with an exception from a handler. */
  onFault = (error: unknown): void => {
    this.log.bug(error);
    this.askForRecovery(error);
  };
  /** Tells the supervisor that an exception has left this actor's state in doubt. */
  askForRecovery: (error: unknown) => void = () => {};
  /** Whether `onReplaced` hooks are running. */
  isRebuildingPeers = false;

  private readonly mailbox: Mailbox<Service>;
  private network: Network<Service>;
  private readonly handlers = new Map<number, RecordHandler>();
  private readonly turnHooks: (() => void)[] = [];
  private readonly flushHooks = new Set<() => void>();
  private readonly deferred: (() => void)[] = [];
  private readonly finished: { readonly slot: ClientSlot; readonly epoch: number }[] = [];
  private readonly replacementHooks: ((service: Service, hasEnded: boolean) => void)[] = [];
  private readonly stopHooks: (() => unknown)[] = [];
  private readonly heartbeats: Heartbeats;
  private readonly heartbeatIndex: number;
  private started = false;
  private readonly gauges = new Map<string, () => number>();
  private flushIsComing = false;

  constructor(seed: ActorSeed) {
    this.service = seed.service;
    this.config = seed.config;
    this.log = new Log(seed.service);
    this.clients = new ClientTable(seed.clientTable, seed.service);
    this.descriptors = new DescriptorLedger(seed.ledger, seed.service);
    this.isReplacement = seed.isReplacement;
    this.table = seed.table;
    this.heartbeats = new Heartbeats(seed.heartbeats);
    this.heartbeatIndex = this.heartbeats.register(seed.service, system.threadId());
    this.network = seed.network;
    this.mailbox = new Mailbox(seed.network, seed.service, lastServedBy[seed.service]);
    this.gauge('queuedWords', () => this.mailbox.backlog);
  }

  /** The client to blame for an exception now. */
  get culprit(): ClientId {
    return this.cause || this.suspect;
  }

  /** Whether a service has no thread, as while there is no display. What is posted to it is dropped. */
  isAbsent(service: Service): boolean {
    return this.table[service].life === 0;
  }

  /** Starts taking records. Those sent earlier have waited. */
  start(): void {
    this.started = true;
    this.heartbeats.setListening(this.service, true);
    this.mailbox.listen(() => this.turn(this.receive));
  }

  handle(kind: number, handler: RecordHandler): void {
    if (this.handlers.has(kind)) throw new Error(`two handlers for records of kind ${kind}`);
    this.handlers.set(kind, handler);
  }

  post(receiver: Service, kind: number, cause: ClientId, write: (record: WordWriter) => void): void {
    if (this.isAbsent(receiver)) {
      write(new WordWriter());
      return this.descriptors.closeAllOf(receiver);
    }
    // A client that needs an actor which is starting is held by the gateway. No other may wait for it.
    const awaiter = cause !== noClient && this.heartbeats.isListening(receiver) ? cause : noClient;
    this.mailbox.post(receiver, (record) => {
      // The third word is the cause's epoch, or without a cause the suspect.
      const epochAt = record.int(kind).int(awaiter).int(this.culprit).length - 1;
      write(record);
      if (awaiter !== noClient) record.words[epochAt] = this.clients.slot(awaiter).retain();
    });
    this.flushSoon();
  }

  /** Says that this turn will probably `post` to `receiver`, which can then wake while we still work. */
  foresee(receiver: Service): void {
    // Of the clocks, this one runs the least code, and a jump in it does no harm.
    if (!this.isAbsent(receiver)) this.mailbox.foresee(receiver, Date.now());
  }

  /** Runs `task` once the current record is handled, with the same cause: a place to act on many changes once. */
  defer(task: () => void): void {
    this.deferred.push(task);
    this.flushSoon();
  }

  /** Runs `work` as if a request of that client had caused it. */
  onBehalfOf(client: ClientId, work: () => void): void {
    const { cause } = this;
    this.cause = client;
    try {
      work();
    } finally {
      this.cause = cause;
    }
  }

  /** Keeps the current client's `wl_display.sync` waiting until `work` has settled. */
  holdBarrier<T>(work: Promise<T>): Promise<T> {
    if (this.cause === noClient) return work;
    const slot = this.clients.slot(this.cause);
    const epoch = slot.retain();
    return work.finally(() => {
      this.finished.push({ slot, epoch });
      this.flushSoon();
    });
  }

  /** Runs `work` and flushes at once. Elsewhere a flush follows by itself, in a microtask. */
  turn(work: () => void): void {
    this.heartbeats.begin(this.heartbeatIndex);
    this.flushIsComing = true;
    this.guard(work);
    this.guard(this.flush);
    this.heartbeats.end(this.heartbeatIndex);
  }

  /** Within a turn: handles the records that wait. The event loop may report a later cause before their wake-up. */
  receiveWaiting(): void {
    if (this.started && this.mailbox.pending) this.receive();
  }

  /**
   * `hook` runs when another service has a new thread, which knows nothing. What was sent to the old one is lost.
   * If the service is absent in between, the hook runs at both ends of that. `hasEnded` says that it had a thread until now.
   */
  onReplaced(service: Service | null, hook: (service: Service, hasEnded: boolean) => void): void {
    this.replacementHooks.push(
      (replaced, hasEnded) => (service ?? replaced) === replaced && hook(replaced, hasEnded),
    );
  }

  followTable(table: ActorTable, network = this.network): void {
    this.network = network;
    const before = this.table;
    const replaced = xServices.filter((service) => table[service].life !== before[service].life);
    this.turn(() => {
      if (this.started) this.receive();
      this.table = table;
      for (const service of replaced) {
        this.mailbox.reconnect(service, network);
        this.descriptors.closeAllOf(service);
      }
      this.isRebuildingPeers = true;
      for (const service of replaced)
        for (const hook of this.replacementHooks) {
          this.suspect = noClient;
          this.guard(() => hook(service, before[service].life !== 0));
        }
      this.runDeferred();
      this.isRebuildingPeers = false;
      // The new thread may have woken us while we still looked at the old rings.
      if (this.started) this.receive();
    });
  }

  /**
   * `hook` runs before this thread is ended, unless it hangs: the place to tell clients what is over, and to put back
   * what it changed in X. The thread goes on until a promise that it returns has settled, or X has gone.
   */
  onStop(hook: () => unknown): void {
    this.stopHooks.push(hook);
  }

  stop(): Promise<unknown> {
    const farewells: unknown[] = [];
    this.turn(() => {
      this.receiveWaiting();
      for (const hook of this.stopHooks) this.guard(() => farewells.push(hook()));
    });
    return Promise.allSettled(farewells);
  }

  /** `hook` runs whenever this actor is woken, after the records that came. */
  afterReceiving(hook: () => void): void {
    this.turnHooks.push(hook);
  }

  /** `hook` runs at the end of each turn, before other actors see its records. Returns how to stop. */
  beforeFlush(hook: () => void): () => void {
    this.flushHooks.add(hook);
    return () => this.flushHooks.delete(hook);
  }

  flushSoon(): void {
    if (this.flushIsComing) return;
    this.flushIsComing = true;
    void resolved.then(this.flush);
  }

  /** Adds a count to the census. It must return to its first value once all clients have gone. */
  gauge(name: string, read: () => number): void {
    this.gauges.set(name, read);
  }

  census(): Record<string, number> {
    return Object.fromEntries([...this.gauges].map(([name, read]) => [name, read()]));
  }

  guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.onFault(error);
    }
  }

  private readonly receive = (): void => {
    this.mailbox.receive(this.handleRecord);
    // The gateway queues its own answers behind what it has just handled, so it need not flush first.
    if (this.service === 'protocol-gateway') this.releaseFinished();
    for (const hook of this.turnHooks) hook();
  };

  private readonly handleRecord = (record: WordReader): void => {
    const kind = record.int();
    const cause = (this.cause = record.int());
    const epoch = record.int();
    this.suspect = cause || epoch;
    try {
      const handler = this.handlers.get(kind);
      if (!handler) throw new Error(`no handler for records of kind ${kind}`);
      handler(record, cause);
    } catch (error) {
      this.onFault(error);
    }
    this.runDeferred();
    try {
      if (cause !== noClient) this.finished.push({ slot: this.clients.slot(cause), epoch });
    } catch (error) {
      this.onFault(error);
    }
    this.cause = this.suspect = noClient;
  };

  private runDeferred(): void {
    if (this.deferred.length === 0) return;
    const { suspect } = this;
    for (const task of this.deferred) {
      this.guard(task);
      this.suspect = suspect;
    }
    empty(this.deferred);
  }

  /** Events go first, so that no actor we tell can overtake them, and counts fall only once all is out. */
  private readonly flush = (): void => {
    this.runDeferred();
    this.suspect = noClient;
    for (const hook of this.flushHooks) this.guard(hook);
    this.flushIsComing = false;
    this.mailbox.flush();
    this.releaseFinished();
    if (this.deferred.length > 0) this.flushSoon();
  };

  private releaseFinished(): void {
    for (let done = this.finished.pop(); done; done = this.finished.pop()) {
      if (done.slot.release(done.epoch) && this.service !== 'protocol-gateway')
        this.mailbox.wake('protocol-gateway');
    }
  }
}
