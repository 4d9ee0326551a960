import { Packr } from 'msgpackr/pack';
import type { WordReader, WordWriter } from '#shared/wire/words';
import { noClient, type Actor } from './actor';
import type { Channel, Codec, Messages } from './channel';

type Call = (...args: unknown[]) => void;

const packer = new Packr({ useRecords: false, copyBuffers: true });

/** Gives a channel the same record kind in every thread. `Actor.handle` rejects a collision. */
function kindOf(name: string): number {
  let hash = 0x811c9dc5;
  for (const character of name) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 2) | 0x100;
}

function codecsOf<T extends Messages<T>>(channel: Channel<T>): Record<string, Codec<unknown[]> | undefined> {
  return (channel.codecs ?? {}) as Record<string, Codec<unknown[]>>;
}

/** The sending end of a channel. Arguments are copied during the call. */
export function link<T extends Messages<T>>(actor: Actor, channel: Channel<T>): T {
  const sender = (method: string): Call => {
    const codec = codecsOf(channel)[method];
    const kind = kindOf(codec ? `${channel.name}.${method}` : channel.name);
    return (...args) =>
      actor.post(
        channel.receiver,
        kind,
        channel.barrier === false ? noClient : actor.cause,
        (record: WordWriter) =>
          codec ? codec.write(record, ...args) : record.array(packer.pack([method, args])),
      );
  };
  // Interfaces leave no list of methods behind, so each sender is made at its first use.
  const lazySenders = new Proxy(
    {},
    {
      get: (_, method, senders: object): Call | undefined => {
        if (typeof method !== 'string' || method === 'then') return undefined;
        const value = sender(method);
        Object.defineProperty(senders, method, { value });
        return value;
      },
    },
  );
  return Object.create(lazySenders) as T;
}

/** The receiving end of a channel. */
export function serve<T extends Messages<T>>(actor: Actor, channel: Channel<T>, receiver: NoInfer<T>): void {
  const calls = receiver as unknown as Record<string, Call>;
  actor.handle(kindOf(channel.name), (record: WordReader) => {
    const [method, args] = packer.unpack(record.borrowArray()) as [string, unknown[]];
    calls[method](...args);
  });
  for (const [method, codec] of Object.entries(codecsOf(channel))) {
    if (codec)
      actor.handle(kindOf(`${channel.name}.${method}`), (record) => calls[method](...codec.read(record)));
  }
}
