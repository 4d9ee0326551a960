import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { empty } from '#shared/lists';
import { WireRecord } from '#shared/messages/gateway';
import { services, type Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import { WordWriter } from '#shared/wire/words';

/** Requests for one actor, in the form of `WireRecord.requests`. */
export class Batch {
  readonly requests = new WordWriter();
  readonly fds: number[] = [];

  constructor(readonly receiver: Service) {}

  readonly moveTo = (record: WordWriter): void => {
    record.ints(this.fds).append(this.requests.words, 0, this.requests.length);
    this.requests.length = 0;
    empty(this.fds);
  };

  discard(): void {
    this.requests.length = 0;
    for (const fd of this.fds.splice(0)) closeSync(fd);
  }
}

/** Collects the requests of the client that is being read, so that each actor gets them in one record. */
export class Router {
  /** In the order of `services`. */
  private readonly batches = services.map((service) => new Batch(service));

  constructor(private readonly actor: Pick<Actor, 'foresee' | 'post' | 'descriptors'>) {}

  batchFor(service: Service): Batch {
    return this.batches[services.indexOf(service)];
  }

  /** The batch for a request that is about to be translated. `route` is its service's place in `services`. */
  open(route: number): Batch {
    const batch = this.batches[route];
    if (batch.requests.length === 0) this.actor.foresee(batch.receiver);
    return batch;
  }

  post(client: ClientId): void {
    try {
      for (const { requests, fds, receiver, moveTo } of this.batches) {
        if (requests.length === 0) continue;
        for (const fd of fds) this.actor.descriptors.assign(fd, receiver);
        this.actor.post(receiver, WireRecord.requests, client, moveTo);
      }
    } catch (error) {
      // What is left would go out as the next client's.
      for (const batch of this.batches) batch.discard();
      throw error;
    }
  }
}
