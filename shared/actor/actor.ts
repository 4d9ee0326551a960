import type { Config } from '#shared/config';
import { empty } from '#shared/lists';
import { Log } from '#shared/log';
import type { Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import type { WordReader, WordWriter } from '#shared/wire/words';
import { ClientTable, type ClientSlot } from './client-table';
import { DescriptorLedger } from './descriptor-ledger';
import { Mailbox, type Network } from './mailbox';
import { Pulse } from './pulse';

/** What the supervisor hands to a new worker. */
export interface ActorSeed {
  readonly service: Service;
  readonly config: Config;
  readonly network: Network<Service>;
  readonly clientTable: SharedArrayBuffer;
  readonly ledger: SharedArrayBuffer;
  readonly pulse: SharedArrayBuffer;
  /** Whether it takes over from a thread that has ended, among clients and windows that exist. */
  readonly isReplacement: boolean;
}

/** Reads one record. Its `kind` chose this handler. */
export type RecordHandler = (record: WordReader, cause: ClientId) => void;

export const noClient: ClientId = 0;

const resolved = Promise.resolve();

const lastServedBy: Partial<Record<Service, Service>> = {
  // Surface forwards requests such as `start_drag`, whose objects other actors must have made first.
  'protocol-gateway': 'surface',
  // Input must have a scene before the user can see it, and click on it.
  surface: 'renderer',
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
  /** The client on whose behalf the current code runs. */
  cause = noClient;
  /** Deals with an exception from a handler. */
  onFault = (error: unknown): void => this.log.bug(error);

  private readonly mailbox: Mailbox<Service>;
  private readonly handlers = new Map<number, RecordHandler>();
  private readonly turnHooks: (() => void)[] = [];
  private readonly flushHooks = new Set<() => void>();
  private readonly deferred: (() => void)[] = [];
  private readonly finished: { readonly slot: ClientSlot; readonly epoch: number }[] = [];
  private readonly replacementHooks: ((service: Service) => void)[] = [];
  private readonly pulse: Pulse;
  private readonly pulseIndex: number;
  private started = false;
  private readonly gauges = new Map<string, () => number>();
  private flushIsComing = false;

  constructor(seed: ActorSeed) {
    this.service = seed.service;
    this.config = seed.config;
    this.log = new Log(seed.service);
    this.clients = new ClientTable(seed.clientTable);
    this.descriptors = new DescriptorLedger(seed.ledger, seed.service);
    this.isReplacement = seed.isReplacement;
    this.pulse = new Pulse(seed.pulse);
    this.pulseIndex = Pulse.indexOf(seed.service);
    this.pulse.end(this.pulseIndex);
    this.mailbox = new Mailbox(seed.network, seed.service, lastServedBy[seed.service]);
    this.gauge('queuedWords', () => this.mailbox.backlog);
  }

  /** Starts taking records. Those sent earlier have waited. */
  start(): void {
    this.started = true;
    this.mailbox.listen(() => this.turn(this.receive));
  }

  handle(kind: number, handler: RecordHandler): void {
    if (this.handlers.has(kind)) throw new Error(`two handlers for records of kind ${kind}`);
    this.handlers.set(kind, handler);
  }

  post(receiver: Service, kind: number, cause: ClientId, write: (record: WordWriter) => void): void {
    this.mailbox.post(receiver, (record) => {
      const epochAt = record.int(kind).int(cause).int(0).length - 1;
      write(record);
      if (cause !== noClient) record.words[epochAt] = this.clients.slot(cause).retain();
    });
    this.flushSoon();
  }

  /** Runs `task` once the current record is handled, with the same cause: a place to act on many changes once. */
  defer(task: () => void): void {
    this.deferred.push(task);
    this.flushSoon();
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
    this.pulse.begin(this.pulseIndex);
    this.flushIsComing = true;
    this.guard(work);
    this.flush();
    this.pulse.end(this.pulseIndex);
  }

  /** Within a turn: handles the records that wait. The event loop may report a later cause before their bell. */
  catchUp(): void {
    if (this.started && this.mailbox.rung) this.receive();
  }

  /** `hook` runs when another service has a new thread, which knows nothing. What was sent to the old one is lost. */
  onReplaced(service: Service | null, hook: (service: Service) => void): void {
    this.replacementHooks.push((replaced) => (service ?? replaced) === replaced && hook(replaced));
  }

  peerReplaced(service: Service, network: Network<Service>): void {
    this.turn(() => {
      if (this.started) this.receive();
      this.mailbox.reconnect(service, network);
      this.descriptors.closeAllOf(service);
      for (const hook of this.replacementHooks) this.guard(() => hook(service));
      // The new thread may have rung while we still looked at the old rings.
      if (this.started) this.receive();
    });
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
    try {
      const handler = this.handlers.get(kind);
      if (!handler) throw new Error(`no handler for records of kind ${kind}`);
      handler(record, cause);
    } catch (error) {
      this.onFault(error);
    }
    this.runDeferred();
    this.cause = noClient;
    if (cause !== noClient) this.finished.push({ slot: this.clients.slot(cause), epoch });
  };

  private runDeferred(): void {
    if (this.deferred.length === 0) return;
    for (const task of this.deferred) this.guard(task);
    empty(this.deferred);
  }

  /** Events go first, so that no actor we tell can overtake them, and counts fall only once all is out. */
  private readonly flush = (): void => {
    this.runDeferred();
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
