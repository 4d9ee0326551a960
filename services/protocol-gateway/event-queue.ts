import { closeSync } from 'node:fs';
import { destroyOpcode } from '#shared/messages/gateway';
import type { Handle } from '#shared/wire/ref';
import { WordReader, WordWriter, wordsFor } from '#shared/wire/words';
import { interfaceNamed, type MessageSignature } from './interfaces';
import { firstServerId, type ObjectTable, type WireObject } from './object-table';
import { Outgoing } from './outgoing';
import type { Tracer } from './trace';
import { displayId } from './wire-error';

const deleteIdOpcode = 1;

/** Turns the actors' events into one client's bytes: in order, with its ids, and without the dead. */
export class EventQueue {
  readonly outgoing = new Outgoing();
  nextTicket = 0;
  /** The ids of destroyed surfaces until their `delete_id`. Some clients want a `leave` even for those. */
  readonly departingSurfaces = new Map<Handle, number>();
  /** Batches that overtook an earlier one on another ring. */
  private readonly early = new Map<number, WordReader>();

  constructor(
    private readonly objects: ObjectTable,
    private readonly tracer: Tracer | null,
  ) {}

  /** Queues one of the gateway's own events. */
  send(wireId: number, opcode: number, writeArguments: (event: WordWriter) => void): void {
    writeArguments(this.outgoing.begin(wireId, opcode));
    const start = this.outgoing.end();
    this.tracer?.event(this.outgoing, start, []);
  }

  /** Ends an object whose destructor is an event. */
  retire(object: WireObject): void {
    this.objects.remove(object);
    this.freeId(object.wireId);
  }

  /** Lets the client use an id again. */
  freeId(wireId: number): void {
    if (wireId >= firstServerId) return;
    this.outgoing.begin(displayId, deleteIdOpcode).int(wireId);
    const start = this.outgoing.end();
    this.tracer?.event(this.outgoing, start, []);
  }

  /** Takes a `WireRecord.events`. */
  accept(record: WordReader): void {
    const ticket = record.int();
    if (((ticket - this.nextTicket) | 0) < 0) return this.translateBatch(record);
    if (ticket !== this.nextTicket) {
      const copy = new WordReader(
        new WordWriter().append(record.source.words, record.at, record.end - record.at),
      );
      copy.end = copy.source.length;
      this.early.set(ticket, copy);
      return;
    }
    for (let batch: WordReader | undefined = record; batch; batch = this.early.get(this.nextTicket)) {
      this.early.delete(this.nextTicket);
      this.nextTicket = (this.nextTicket + 1) | 0;
      this.translateBatch(batch);
    }
  }

  /** An actor that died may have taken a ticket and never used it, so we stop waiting for any up to now. */
  skipTo(ticket: number): void {
    for (; this.nextTicket !== ticket; this.nextTicket = (this.nextTicket + 1) | 0) {
      const batch = this.early.get(this.nextTicket);
      if (batch && this.early.delete(this.nextTicket)) this.translateBatch(batch);
    }
  }

  close(): void {
    this.outgoing.clear();
    for (const batch of this.early.values()) closeEventFds(batch.ints());
    this.early.clear();
  }

  private translateBatch(batch: WordReader): void {
    const { words } = batch.source;
    const placedFds = batch.ints();
    try {
      for (let start = batch.at; start < batch.end; start += words[start + 1] >>> 18) {
        const fds: number[] = [];
        while (placedFds.length > 0 && placedFds[0] === start - batch.at) fds.push(placedFds.splice(0, 2)[1]);
        if (!this.translateEvent(words, start, fds)) for (const fd of fds) closeSync(fd);
      }
    } finally {
      closeEventFds(placedFds);
    }
  }

  /** Returns false if the event names an object that the client has destroyed meanwhile. */
  private translateEvent(words: Int32Array, start: number, fds: number[]): boolean {
    const target = this.objects.withHandle(words[start]);
    if (!target) return false;
    const opcode = words[start + 1] & 0xffff;
    if (opcode === destroyOpcode) {
      this.retire(target);
      return true;
    }
    const event = target.signature.events[opcode];
    if (!this.replaceHandles(words, start + 2, target, event)) return false;
    this.outgoing.begin(target.wireId, opcode).append(words, start + 2, (words[start + 1] >>> 18) - 2);
    for (const fd of fds) this.outgoing.fd(fd);
    const queuedAt = this.outgoing.end();
    this.tracer?.event(this.outgoing, queuedAt, fds);
    if (event.destructor) this.retire(target);
    return true;
  }

  private replaceHandles(
    words: Int32Array,
    from: number,
    target: WireObject,
    event: MessageSignature,
  ): boolean {
    let at = from;
    for (const { type, nullable, interfaceName } of event.args) {
      if (type === 'object') {
        const departing = event.name === 'leave' ? this.departingSurfaces.get(words[at]) : undefined;
        words[at] = this.objects.withHandle(words[at])?.wireId ?? departing ?? 0;
        if (words[at] === 0 && !nullable) return false;
      } else if (type === 'new_id') {
        words[at] = this.objects.announce(words[at], interfaceNamed(interfaceName), target).wireId;
      } else if (type === 'string' || type === 'array') {
        at += wordsFor(words[at]);
      }
      if (type !== 'fd') at++;
    }
    return true;
  }
}

/** Closes the descriptors in a batch's list of offsets and descriptors. */
export function closeEventFds(placedFds: readonly number[]): void {
  for (let at = 1; at < placedFds.length; at += 2) closeSync(placedFds[at]);
}
