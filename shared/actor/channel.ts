import type { Service } from '#shared/services';
import type { WordReader, WordWriter } from '#shared/wire/words';

/** A set of one-way calls: an interface whose methods return nothing and take plain data. */
export type Messages<T> = { [Name in keyof T]: (...args: never[]) => void };

/** A fixed binary form for a message that is too frequent for MessagePack. */
export interface Codec<Args extends unknown[]> {
  write(writer: WordWriter, ...args: Args): void;
  read(reader: WordReader): Args;
}

export interface ChannelOptions<T extends Messages<T>> {
  readonly codecs?: { readonly [Name in keyof T]?: Codec<Parameters<T[Name]>> };
  /** Whether `wl_display.sync` waits for the messages that a client's requests cause. Default true. */
  readonly barrier?: boolean;
}

/** Where a set of messages goes. All messages from one actor to another keep their order. */
export interface Channel<T extends Messages<T>> extends ChannelOptions<T> {
  readonly receiver: Service;
  readonly name: string;
}

export function channel<T extends Messages<T>>(
  receiver: Service,
  name: string,
  options: ChannelOptions<T> = {},
): Channel<T> {
  return { receiver, name, ...options };
}
