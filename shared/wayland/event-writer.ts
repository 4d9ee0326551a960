import { closeSync } from 'node:fs';
import { ended, type ClientSlot } from '#shared/actor/client-table';
import { empty } from '#shared/lists';
import { system } from '#shared/native/system';
import type { Ref } from '#shared/wire/ref';
import { WordWriter } from '#shared/wire/words';

/** A Unix socket takes this much whole or not at all, even with the smallest buffer that Linux allows. */
const mostDirectWords = 512;
/** libwayland before 1.23 can't read a longer message. */
const mostEventWords = 1024;

const displayId = 1;
const deleteIdHeader = (12 << 16) | 1;

/** The events that one actor has for one client in this turn: wire format, with handles for ids. */
export class EventWriter extends WordWriter {
  /** Pairs: the index of a word that holds a handle, and the wire id for it. */
  private readonly ids: number[] = [];
  /** Pairs: the index where an event starts, and its descriptor. */
  private readonly fds: number[] = [];
  /** Pairs: the wire id and the handle of each object that these events end. */
  private readonly endings: number[] = [];
  private eventStart = 0;
  /** How many endings there were at `begin`, or -1 after `end`. */
  private endingsAtStart = -1;
  private needsGateway = false;

  begin(target: Ref, opcode: number): this {
    this.dropUnfinished();
    this.eventStart = this.length;
    this.endingsAtStart = this.endings.length;
    return this.object(target).int(opcode);
  }

  object(object: Ref | null): this {
    if (object) this.ids.push(this.length, object.wireId);
    return this.int(object ? object.handle : 0);
  }

  fd(fd: number): this {
    this.fds.push(this.eventStart, fd);
    this.needsGateway = true;
    return this;
  }

  /** Marks an event that ends its object. */
  destructor({ wireId, handle }: Ref): this {
    this.endings.push(wireId, handle);
    return this;
  }

  /** Marks what only the gateway can turn into bytes. */
  viaGateway(): this {
    this.needsGateway = true;
    return this;
  }

  end(): void {
    const wordCount = this.length - this.eventStart;
    // Such an event would kill its receiver, who did not choose the text in it.
    if (wordCount > mostEventWords) return this.dropUnfinished();
    this.words[this.eventStart + 1] |= (wordCount * 4) << 16;
    this.endingsAtStart = -1;
  }

  /** An exception may have come between `begin` and `end`, and half an event would garble all that follow. */
  dropUnfinished(): void {
    if (this.endingsAtStart < 0) return;
    this.endings.length = this.endingsAtStart;
    this.endingsAtStart = -1;
    this.length = this.eventStart;
    while ((this.ids.at(-2) ?? -1) >= this.eventStart) this.ids.length -= 2;
    while (this.fds.at(-2) === this.eventStart) closeSync(this.fds.splice(-2)[1]);
  }

  /** Saves the hop through the gateway where that changes neither the order nor the meaning. */
  tryDirectWrite(slot: ClientSlot): boolean {
    if (this.needsGateway || this.length + this.endings.length * 2 > mostDirectWords || !slot.tryLock())
      return false;
    try {
      if (!slot.clearToWrite || !this.allLive(slot)) return false;
      this.swapIds();
      const written = this.sendWithDeletions(slot);
      if (!written) this.swapIds();
      return written;
    } finally {
      slot.unlock();
    }
  }

  forEachFd(visit: (fd: number) => void): void {
    for (let at = 1; at < this.fds.length; at += 2) visit(this.fds[at]);
  }

  copyTo(record: WordWriter): void {
    record.ints(this.fds).append(this.words, 0, this.length);
  }

  /** Forgets the events, and their descriptors, which have passed to the gateway. */
  clear(): void {
    this.discard(this.length);
    empty(this.ids);
    empty(this.fds);
    empty(this.endings);
    this.needsGateway = false;
  }

  /** The gateway finds the marks when the client uses those ids again, so a frame callback doesn't wake it. */
  private sendWithDeletions(slot: ClientSlot): boolean {
    const { endings, length } = this;
    for (let at = 0; at < endings.length; at += 2) {
      this.int(displayId).int(deleteIdHeader).int(endings[at]);
      slot.setLive(endings[at], ended);
    }
    const written = system.send(slot.socket, this.bytes, 0, this.length * 4) > 0;
    this.length = length;
    if (!written) for (let at = 0; at < endings.length; at += 2) slot.setLive(endings[at], endings[at + 1]);
    return written;
  }

  private allLive(slot: ClientSlot): boolean {
    for (let at = 0; at < this.ids.length; at += 2) {
      if (!slot.isLive(this.ids[at + 1], this.words[this.ids[at]])) return false;
    }
    return true;
  }

  private swapIds(): void {
    for (let at = 0; at < this.ids.length; at += 2) {
      const word = this.words[this.ids[at]];
      this.words[this.ids[at]] = this.ids[at + 1];
      this.ids[at + 1] = word;
    }
  }
}
