import { closeSync } from 'node:fs';
import { WlDisplayError } from '#protocols/wayland';
import type { Actor } from '#shared/actor/actor';
import type { ClientSlot } from '#shared/actor/client-table';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { commandOf } from '#shared/processes';
import type { Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import type { WordReader } from '#shared/wire/words';
import { EventQueue } from './event-queue';
import { Incoming } from './incoming';
import { replay } from './journal';
import { limits } from './limits';
import { nameOf, ObjectTable, type Handles } from './object-table';
import { endLostObjects } from './lost-objects';
import type { Standing } from './privileges';
import type { Registry, RegistryWatcher } from './registry';
import { RequestPump, type Need } from './request-pump';
import type { Router } from './router';
import { Tracer } from './trace';
import { displayId, WireError } from './wire-error';

const errorOpcode = 0;
/** Leaves room in one message for any reason, in UTF-8, even if it quotes the client. */
const mostReasonCharacters = 1000;
/** How long the other clients wait for an actor that holds this one's lock, and how soon it is tried again. */
const lockMilliseconds = 2;
const lockRetryMilliseconds = 10;

/** What all connections share. */
export interface ConnectionContext {
  readonly actor: Actor;
  readonly handles: Handles;
  readonly registry: Registry;
  readonly router: Router;
  /** Those to `resume` when the actors wake us. */
  readonly held: Set<Connection>;
  /** Those to `flush` at the end of the turn. */
  readonly unflushed: Connection[];
  /** Asks the supervisor for an actor that doesn't run. */
  demand(service: Service): void;
  /** Its socket was full, and has now taken all that was queued. */
  onDrained(connection: Connection): void;
  onClosed(connection: Connection): void;
}

/** One client's socket: when to read it, when to write it, and how it ends. */
export class Connection {
  readonly objects: ObjectTable;
  readonly slot: ClientSlot;
  private readonly incoming = new Incoming();
  private readonly events: EventQueue;
  private readonly pump: RequestPump;
  private readonly watcher: Watcher;
  /** The actors that have objects of this client's, and are about to run. No requests are taken meanwhile. */
  private readonly awaited = new Set<Service>();
  private need: Need = 'bytes';
  private reading = true;
  private watched = 0;
  private lateFdTimer: NodeJS.Timeout | null = null;
  private idTimer: NodeJS.Timeout | null = null;
  private lockTimer: NodeJS.Timeout | null = null;
  private flushIsDue = false;
  /** What the slot last heard from us. */
  private writtenTicket: number | null = null;
  private open = true;

  constructor(
    readonly id: ClientId,
    private readonly socket: number,
    { confined, privileged }: Standing,
    private readonly context: ConnectionContext,
  ) {
    const { actor, handles, registry, router } = context;
    const slot = (this.slot = actor.clients.slot(id));
    slot.open(socket, system.peerProcess(socket), confined);
    const objects = (this.objects = new ObjectTable(handles, slot));
    const tracer = actor.config.traceWire ? new Tracer(objects) : null;
    const events = (this.events = new EventQueue(objects, tracer));
    const nextSerial = (): number => actor.clients.nextSerial();
    const { incoming } = this;
    this.pump = new RequestPump({
      clientId: id,
      privileged,
      awaited: this.awaited,
      needs: (service) => this.needs(service),
      slot,
      incoming,
      objects,
      events,
      registry,
      router,
      tracer,
      nextSerial,
    });
    this.watcher = new system.Watcher(socket, (readiness) => actor.turn(() => this.onReady(readiness)));
    this.flush();
  }

  get registries(): readonly RegistryWatcher[] {
    return this.pump.registries;
  }

  get summary(): string {
    const objects = this.objects.all();
    const surfaces = objects.filter(({ signature }) => signature.name === 'wl_surface');
    return `${this.name}: objects ${objects.length}, surfaces ${surfaces.length}, messages in flight ${this.slot.inFlight}`;
  }

  private get name(): string {
    const { pid } = this.slot;
    return `${commandOf(pid) ?? 'a client'} (pid ${pid})`;
  }

  acceptEvents(record: WordReader): void {
    this.attempt(() => this.events.accept(record));
  }

  resume(): void {
    this.attempt(() => this.pumpRequests());
  }

  /** Stops waiting for the events that an actor that has died had in hand. */
  skipLostEvents(): void {
    this.attempt(() => this.events.skipTo(this.slot.ticketsIssued));
  }

  /**
   * For a service that doesn't run, or has just begun to. While it is absent, requests for it only go into the journal,
   * so that the program can go on working. A new thread is told them all.
   */
  follow(service: Service): void {
    const { registry, router } = this.context;
    if (!this.objects.all().some(({ signature }) => signature.owner === service)) return;
    this.attempt(() => {
      this.awaited.delete(service);
      try {
        endLostObjects(this.objects, this.events, service);
        if (this.needs(service))
          replay(this.objects, service, registry.numberOf, router.batchFor(service).requests);
      } finally {
        router.post(this.id);
      }
    });
  }

  private needs(service: Service): boolean {
    const { phase } = this.context.actor.table[service];
    if (phase === 'running') return true;
    this.context.demand(service);
    if (phase !== 'absent') this.awaited.add(service);
    return false;
  }

  flushSoon(): void {
    if (!this.flushIsDue) this.context.unflushed.push(this);
    this.flushIsDue = true;
  }

  flush(): void {
    this.flushIsDue = false;
    try {
      if (!this.open) return;
      // With nothing to write or record, taking the lock would only delay this turn's requests to the actors.
      if (this.events.outgoing.length === 0 && this.events.nextTicket === this.writtenTicket) this.watch();
      else if (this.lockOrRetry(() => this.flushSoon())) this.writeAndUnlock();
    } catch (error) {
      this.blame(error);
    }
  }

  private writeAndUnlock(): void {
    const { outgoing, nextTicket } = this.events;
    const wasCongested = this.slot.congested;
    try {
      outgoing.sendTo(this.socket);
      // A trace must see every event, so no actor may write past us.
      this.slot.recordWrite(nextTicket, outgoing.length > 0, this.context.actor.config.traceWire);
      this.writtenTicket = nextTicket;
    } finally {
      this.slot.unlock();
    }
    if (wasCongested && outgoing.length === 0) this.context.onDrained(this);
    if (outgoing.overflowing)
      return this.fail(displayId, WlDisplayError.noMemory, 'too many events are unread');
    this.watch();
  }

  private watch(): void {
    const isUnsent = this.events.outgoing.length > 0;
    const wanted = (this.reading ? Readiness.readable : 0) | (isUnsent ? Readiness.writable : 0);
    if (wanted !== this.watched) this.watcher.watch((this.watched = wanted));
  }

  /** Sends `wl_display.error`, and disconnects. */
  fail(wireId: number, code: number, reason: string): void {
    if (!this.open) return;
    const object = this.objects.get(wireId);
    const culprit = object ? nameOf(object) : `object ${wireId}`;
    this.context.actor.log.warn(`protocol error from ${this.name}: ${culprit}, code ${code}: ${reason}`);
    const text = reason.slice(0, mostReasonCharacters);
    this.events.send(displayId, errorOpcode, (event) => event.int(wireId).int(code).string(text));
    this.close();
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.stopLateFdTimer();
    this.watcher.close();
    this.context.held.delete(this);
    this.closeSocket();
  }

  private onReady(readiness: number): void {
    this.attempt(() => {
      if (!(readiness & Readiness.readable)) return;
      // A held client is usually silent, so it stays watched, which is cheaper, until it does write.
      if (this.need === 'actors') this.reading = false;
      else if (this.incoming.full) throw this.pump.missingDescriptor();
      else if (this.incoming.receiveFrom(this.socket)) this.takeReceived();
      else this.close();
    });
  }

  private takeReceived(): void {
    for (const fd of this.incoming.fds) this.context.actor.descriptors.forget(fd);
    this.pumpRequests();
  }

  private pumpRequests(): void {
    if (!this.open) return;
    const { held, actor } = this.context;
    this.need = this.awaited.size > 0 ? 'actors' : this.pump.run();
    if (this.need === 'actors' || this.pump.awaitsActors) held.add(this);
    else if (held.size > 0) held.delete(this);
    this.reading ||= this.need !== 'actors';
    if (this.pump.owesIds) this.idTimer ??= setTimeout(this.freeIds, limits.unfreedIdMilliseconds);
    if (this.need !== 'descriptors') return this.stopLateFdTimer();
    const complain = (): void =>
      this.attempt(() => {
        throw this.pump.missingDescriptor();
      });
    this.lateFdTimer ??= setTimeout(() => actor.turn(complain), limits.lateFdMilliseconds);
  }

  private readonly freeIds = (): void => {
    this.idTimer = null;
    this.pump.hastenIds();
    this.context.actor.turn(() => this.resume());
  };

  private stopLateFdTimer(): void {
    if (this.lateFdTimer) clearTimeout(this.lateFdTimer);
    this.lateFdTimer = null;
  }

  private attempt(work: () => void): void {
    this.flushSoon();
    try {
      work();
    } catch (error) {
      this.blame(error);
    }
  }

  private blame(error: unknown): void {
    if (error instanceof WireError) return this.fail(error.wireId, error.code, error.message);
    this.context.actor.log.bug(error);
    this.fail(displayId, WlDisplayError.implementation, 'the compositor failed to handle a message');
  }

  /** A holder that is only slow may still write, so the lock is never taken from it. */
  private lockOrRetry(retry: () => void): boolean {
    if (this.lockTimer ? this.slot.tryLock() : this.slot.lock(lockMilliseconds)) return true;
    // A socket with room would otherwise wake us without end.
    if (this.open) this.watcher.watch((this.watched &= Readiness.readable));
    clearTimeout(this.lockTimer ?? undefined);
    this.lockTimer = setTimeout(() => {
      this.lockTimer = null;
      this.context.actor.turn(retry);
    }, lockRetryMilliseconds);
    return false;
  }

  /** Not under an actor's feet: its write could reach whoever gets the descriptor next. */
  private closeSocket(): void {
    if (!this.lockOrRetry(() => this.closeSocket())) return;
    this.slot.recordWrite(0, false, true);
    this.slot.unlock();
    this.slot.close();
    this.context.actor.guard(() => this.events.outgoing.sendTo(this.socket));
    closeSync(this.socket);
    this.incoming.close();
    this.events.close();
    this.objects.clear();
    this.context.onClosed(this);
  }
}
