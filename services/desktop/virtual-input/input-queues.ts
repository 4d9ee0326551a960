import type { Actor } from '#shared/actor/actor';
import { nowMilliseconds } from '#shared/clock';
import { system } from '#shared/native/system';
import type { Client } from '#shared/wayland/client';
import type { XConnection } from '#shared/x/connection';

/** A tool may end as soon as it has sent its last keys, and those are still typed. */
const lastWordsMs = 500;

type Step = () => Promise<void> | void;

interface Queue {
  last: Promise<void>;
  length: number;
  goneSince: number | null;
}

/** Carries out each client's virtual keys and buttons in its order. Clients take turns, a step at a time. */
export class InputQueues {
  private readonly actor: Actor;
  private readonly queues = new WeakMap<Client, Queue>();
  /** Pressing a key reads and changes X's layout, so no two steps may overlap. */
  private turn = Promise.resolve();

  constructor(private readonly x: XConnection) {
    this.actor = x.actor;
  }

  /** The client's round trips wait for the step, which also keeps it from piling them up. */
  enqueue(client: Client, step: Step): void {
    const { actor } = this;
    const queue = this.queueOf(client);
    const run = async (): Promise<void> => {
      let done: Promise<void> | void = undefined;
      actor.onBehalfOf(client.id, () => (done = step()));
      await done;
    };
    const takeTurn = (): Promise<void> =>
      (this.turn = this.turn.then(run).catch((error: unknown) => actor.onFault(error)));
    queue.length++;
    queue.last = queue.last.then(takeTurn).finally(() => queue.length--);
    void actor.holdBarrier(queue.last.then(() => this.x.sync()));
  }

  /** At once, unless the client's earlier steps are waiting. */
  runInOrder(client: Client, step: () => void): void {
    if (this.queueOf(client).length > 0) this.enqueue(client, step);
    else step();
  }

  /** The gateway hears of a client's end only after all that it sent. */
  hasGone(client: Client): boolean {
    const queue = this.queueOf(client);
    if (!client.connected || system.hasHungUp(client.slot.socket)) queue.goneSince ??= nowMilliseconds();
    return queue.goneSince !== null && nowMilliseconds() - queue.goneSince > lastWordsMs;
  }

  private queueOf(client: Client): Queue {
    const queue = this.queues.get(client) ?? { last: Promise.resolve(), length: 0, goneSince: null };
    this.queues.set(client, queue);
    return queue;
  }
}
