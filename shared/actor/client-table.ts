import { services, type Service } from '#shared/services';
import type { ClientId, Handle } from '#shared/wire/ref';

export const mostClients = 1024;

enum Counter {
  serial,
  serverHandle,
}
const counterWords = 16;

enum Field {
  socket,
  pid,
  lock,
  inFlight,
  gatewayWaits,
  ticketsIssued,
  ticketsWritten,
  congested,
  boundCompositor,
  roundTrips,
  /** Set while only the gateway may write to the socket. */
  reserved,
  connected,
  confined,
  /** The sources that it has on offer. */
  clipboard,
  primary,
  lastActionTime,
}
const fieldWords = 16;
const liveWords = 512;
const slotWords = fieldWords + liveWords;

/** The rest of the `inFlight` word is its epoch. */
const countMask = 0xffffff;

/** In place of a handle. Clients' objects have positive ones. */
export const ended: Handle = -1;

/** The lock word holds its holder's number, and this bit while the gateway waits. */
const unlocked = 0;
const awaited = 0x100;

const holderNumberOf = (service: Service): number => services.indexOf(service) + 1;

/** One client's row of the table. */
export class ClientSlot {
  constructor(
    private readonly fields: Int32Array,
    /** This thread's number as a holder of the lock. */
    private readonly holder: number,
  ) {}

  open(socket: number, pid: number, confined = false): void {
    this.fields.fill(0, 0, Field.inFlight).fill(0, Field.inFlight + 1);
    this.fields[Field.pid] = pid;
    this.fields[Field.confined] = Number(confined);
    Atomics.store(this.fields, Field.socket, socket);
    Atomics.store(this.fields, Field.connected, 1);
  }

  close(): void {
    Atomics.store(this.fields, Field.connected, 0);
  }

  get connected(): boolean {
    return Atomics.load(this.fields, Field.connected) === 1;
  }

  get socket(): number {
    return Atomics.load(this.fields, Field.socket);
  }

  get pid(): number {
    return Atomics.load(this.fields, Field.pid);
  }

  /** Whether it is in a sandbox or a container, and so gets nothing that the user has not just given it. */
  get confined(): boolean {
    return Atomics.load(this.fields, Field.confined) === 1;
  }

  /** The source that it has on offer there, or 0. This outlives the selection actor, whose replacement must know. */
  sourceOn(selection: 'clipboard' | 'primary'): Handle {
    return Atomics.load(this.fields, Field[selection]);
  }

  setSourceOn(selection: 'clipboard' | 'primary', source: Handle): void {
    Atomics.store(this.fields, Field[selection], source);
  }

  /** The X time of the last key, button or finger that it got, or 0. */
  get lastActionTime(): number {
    return Atomics.load(this.fields, Field.lastActionTime) >>> 0;
  }

  noteAction(time: number): void {
    Atomics.store(this.fields, Field.lastActionTime, time);
  }

  /** Whether it has bound `wl_compositor`, without which it can have neither a window nor the focus. */
  get boundCompositor(): boolean {
    return Atomics.load(this.fields, Field.boundCompositor) === 1;
  }

  noteCompositor(): void {
    Atomics.store(this.fields, Field.boundCompositor, 1);
  }

  /** How many of its `wl_display.sync` requests have been answered. */
  get roundTrips(): number {
    return Atomics.load(this.fields, Field.roundTrips);
  }

  countRoundTrip(): void {
    Atomics.add(this.fields, Field.roundTrips, 1);
  }

  /** The messages on rings, or being handled, that this client's requests caused or that hold its events. */
  get inFlight(): number {
    return Atomics.load(this.fields, Field.inFlight) & countMask;
  }

  /** Returns the epoch, which `release` needs. */
  retain(): number {
    return Atomics.add(this.fields, Field.inFlight, 1) & ~countMask;
  }

  /** Returns whether the gateway must be woken, because it waits for this. */
  release(epoch: number): boolean {
    for (;;) {
      const before = Atomics.load(this.fields, Field.inFlight);
      if ((before & ~countMask) !== epoch || before === epoch) return false;
      if (Atomics.compareExchange(this.fields, Field.inFlight, before, before - 1) !== before) continue;
      return before - 1 === epoch && Atomics.exchange(this.fields, Field.gatewayWaits, 0) === 1;
    }
  }

  /** After a crash, nobody knows which messages were lost, so the count begins again in a new epoch. */
  forgetInFlight(): void {
    Atomics.store(this.fields, Field.inFlight, (Atomics.load(this.fields, Field.inFlight) | countMask) + 1);
  }

  /** Returns whether nothing is in flight. If something is, the last `release` asks for a wake-up. */
  drainedOrAwait(): boolean {
    if (this.inFlight === 0) return true;
    Atomics.store(this.fields, Field.gatewayWaits, 1);
    return this.inFlight === 0;
  }

  /** Numbers a batch of events for the gateway, which gets them on several rings but writes them in order. */
  takeTicket(): number {
    return Atomics.add(this.fields, Field.ticketsIssued, 1);
  }

  get ticketsIssued(): number {
    return Atomics.load(this.fields, Field.ticketsIssued);
  }

  /** Whether an actor that holds the lock may write to the socket without overtaking any event. */
  get clearToWrite(): boolean {
    return (
      Atomics.load(this.fields, Field.reserved) === 0 &&
      Atomics.load(this.fields, Field.ticketsIssued) === Atomics.load(this.fields, Field.ticketsWritten)
    );
  }

  /** Whether the client has left so much unread that its socket is full. */
  get congested(): boolean {
    return Atomics.load(this.fields, Field.congested) === 1;
  }

  /** The gateway's report after it wrote, under the lock. */
  recordWrite(nextTicket: number, congested: boolean, reserved: boolean): void {
    Atomics.store(this.fields, Field.congested, Number(congested));
    Atomics.store(this.fields, Field.reserved, Number(congested || reserved));
    Atomics.store(this.fields, Field.ticketsWritten, nextTicket);
  }

  /** A copy of the start of the gateway's object table: true is certain, false only means "ask the gateway". */
  isLive(wireId: number, handle: Handle): boolean {
    return wireId !== 0 && wireId < liveWords && this.fields[fieldWords + wireId] === handle;
  }

  /** An id's `delete_id` is written under the lock and after this, so a lock holder sees one or neither. */
  setLive(wireId: number, handle: Handle): void {
    if (wireId < liveWords) this.fields[fieldWords + wireId] = handle;
  }

  /** Whether an actor has itself sent the object's last event and its `delete_id`. The socket orders that before any reuse of the id. */
  hasEnded(wireId: number): boolean {
    return wireId < liveWords && this.fields[fieldWords + wireId] === ended;
  }

  tryLock(): boolean {
    return Atomics.compareExchange(this.fields, Field.lock, unlocked, this.holder) === unlocked;
  }

  /** Holders make one non-blocking write, so this is brief unless one is kept from running. False if it timed out. */
  lock(milliseconds: number): boolean {
    while (!this.tryLock()) {
      const held = Atomics.load(this.fields, Field.lock);
      if (
        held === unlocked ||
        Atomics.compareExchange(this.fields, Field.lock, held, held | awaited) !== held
      )
        continue;
      if (Atomics.wait(this.fields, Field.lock, held | awaited, milliseconds) === 'timed-out') return false;
    }
    return true;
  }

  unlock(): void {
    if (Atomics.exchange(this.fields, Field.lock, unlocked) & awaited)
      Atomics.notify(this.fields, Field.lock);
  }

  /** For a service whose thread has ended. Nobody else may take a lock from its holder. */
  releaseLockOf(service: Service): void {
    if ((Atomics.load(this.fields, Field.lock) & ~awaited) === holderNumberOf(service)) this.unlock();
  }
}

/** What all actors know of each client, in shared memory. A client's id picks its row. */
export class ClientTable {
  private readonly counters: Int32Array;
  private readonly slots = new Map<number, ClientSlot>();

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer((counterWords + mostClients * slotWords) * 4);
  }

  /** `self` is null for the supervisor, which takes no lock. */
  constructor(
    private readonly memory: SharedArrayBuffer,
    private readonly self: Service | null,
  ) {
    this.counters = new Int32Array(memory, 0, counterWords);
  }

  slot(client: ClientId): ClientSlot {
    const row = client % mostClients;
    let slot = this.slots.get(row);
    if (!slot) {
      const fields = new Int32Array(this.memory, (counterWords + row * slotWords) * 4, slotWords);
      slot = new ClientSlot(fields, this.self ? holderNumberOf(this.self) : unlocked);
      this.slots.set(row, slot);
    }
    return slot;
  }

  forgetInFlight(): void {
    for (const slot of this.allSlots()) if (slot.inFlight > 0) slot.forgetInFlight();
  }

  releaseLocksOf(service: Service): void {
    for (const slot of this.allSlots()) slot.releaseLockOf(service);
  }

  /** The process of each connected program. */
  pids(): number[] {
    return this.allSlots()
      .filter(({ connected }) => connected)
      .map(({ pid }) => pid);
  }

  /** Never 0, which many clients take for "none". */
  nextSerial(): number {
    return (Atomics.add(this.counters, Counter.serial, 1) + 1) >>> 0 || this.nextSerial();
  }

  /** Negative, to stay clear of the handles that the gateway gives to clients' objects. */
  nextServerHandle(): Handle {
    return ~(Atomics.add(this.counters, Counter.serverHandle, 1) & 0x7fffffff);
  }

  private allSlots(): ClientSlot[] {
    return Array.from({ length: mostClients }, (_, row) => this.slot(row));
  }
}
