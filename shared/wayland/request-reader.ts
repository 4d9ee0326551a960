import type { Ref } from '#shared/wire/ref';
import { WordReader, type WordWriter } from '#shared/wire/words';
import type { Client } from './client';
import type { NewId, Resource } from './resource';

/** A request names an object that our own event has just destroyed. The client could not know. */
export class ObjectGone extends Error {}

/** Decodes a batch of requests, as `WireRecord.requests` describes them, for the generated dispatchers. */
export class RequestReader extends WordReader {
  /** Ownership passes to the handler that gets one. */
  private fds: readonly number[] = [];
  nextFd = 0;

  constructor(
    source: WordWriter,
    readonly client: Client,
  ) {
    super(source);
  }

  /** Turns to a record in its source. */
  begin(record: WordReader): void {
    this.fds = record.ints();
    this.nextFd = 0;
    this.at = record.at;
    this.end = record.end;
  }

  nullableObject(): Resource | null {
    return this.client.objects.get(this.int()) ?? null;
  }

  object(): Resource {
    const object = this.nullableObject();
    if (!object) throw new ObjectGone();
    return object;
  }

  ref(): Ref {
    return { clientId: this.client.id, handle: this.int(), wireId: this.uint(), key: this.int() };
  }

  nullableRef(): Ref | null {
    const ref = this.ref();
    return ref.handle === 0 ? null : ref;
  }

  newId(): NewId {
    return {
      client: this.client,
      handle: this.int(),
      wireId: this.uint(),
      key: this.int(),
      version: this.int(),
    };
  }

  fd(): number {
    return this.fds[this.nextFd++];
  }
}

/** By a request's number: what reads it and calls its handler. Generated for each service. */
export type Dispatcher = Readonly<Record<number, (reader: RequestReader) => void>>;
