// X's requests, replies and events as data: each is an object of named fields, in the order of its specification.
// A name that starts with `_` is padding, or something that we don't use.

interface Cursor {
  readonly bytes: Buffer;
  /** Where the packet begins. */
  readonly start: number;
  at: number;
}

type Earlier = Readonly<Record<string, number>>;

export interface Field<T> {
  read(cursor: Cursor, earlier: Earlier): T;
  write(out: number[], value: T): void;
}

export type Layout = Readonly<Record<string, Field<unknown>>>;

export type Values<L extends Layout> = {
  readonly [Name in keyof L as Name extends `_${string}` ? never : Name]: ReturnType<L[Name]['read']>;
};

/** A number, the name of an earlier field, or what follows from those. */
type Count = number | string | ((earlier: Earlier) => number);

const countOf = (count: Count, earlier: Earlier): number =>
  typeof count === 'function' ? count(earlier) : typeof count === 'string' ? earlier[count] : count;

function integer(size: 1 | 2 | 4, signed = false): Field<number> {
  return {
    read: (cursor) => cursor.bytes[signed ? 'readIntLE' : 'readUIntLE']((cursor.at += size) - size, size),
    write(out, value) {
      for (let index = 0; index < size; index++) out.push(value >> (8 * index));
    },
  };
}

function converted<From, To>(
  field: Field<From>,
  from: (value: From) => To,
  to: (value: To) => From,
): Field<To> {
  return {
    read: (cursor, earlier) => from(field.read(cursor, earlier)),
    write: (out, value) => field.write(out, to(value)),
  };
}

export const card8 = integer(1);
export const card16 = integer(2);
export const card32 = integer(4);
export const int16 = integer(2, true);
export const int32 = integer(4, true);
export const bool = converted(card8, Boolean, Number);

/** The header's second byte, wherever it is listed. */
export const detail: Field<number> = {
  read: ({ bytes, start }) => bytes[start + 1],
  write: (out, value) => void (out[1] = value),
};

export function pad(size: number): Field<void> {
  return {
    read: (cursor) => void (cursor.at += size),
    write: (out) => void out.push(...new Uint8Array(size)),
  };
}

/** Without a count, all that is left. The result shares the packet's memory. */
export function bytes(count: Count = Infinity): Field<Buffer> {
  return {
    read(cursor, earlier) {
      const value = cursor.bytes.subarray(cursor.at, cursor.at + countOf(count, earlier));
      cursor.at += value.length;
      return value;
    },
    write: (out, value) => value.forEach((byte) => out.push(byte)),
  };
}

/** Up to the next multiple of four bytes. */
export const align: Field<void> = {
  read: (cursor) => void (cursor.at += -(cursor.at - cursor.start) & 3),
  write: (out) => void out.push(...new Uint8Array(-out.length & 3)),
};

export const text = (count: Count, encoding: 'utf8' | 'latin1' = 'utf8'): Field<string> =>
  converted(
    bytes(count),
    (value) => value.toString(encoding),
    (value) => Buffer.from(value, encoding),
  );

export function list<T>(item: Field<T>, count: Count): Field<readonly T[]> {
  return {
    read: (cursor, earlier) =>
      Array.from({ length: countOf(count, earlier) }, () => item.read(cursor, earlier)),
    write: (out, values) => values.forEach((value) => item.write(out, value)),
  };
}

export function struct<L extends Layout>(layout: L): Field<Values<L>> {
  const fields = Object.entries(layout);
  return {
    read(cursor) {
      const values: Record<string, unknown> = {};
      for (const [name, field] of fields) {
        const value = field.read(cursor, values as Earlier);
        if (name[0] !== '_') values[name] = value;
      }
      return values as Values<L>;
    },
    write(out, values) {
      for (const [name, field] of fields) field.write(out, (values as Record<string, unknown>)[name] ?? 0);
    },
  };
}

export const rectFields = { x: int16, y: int16, width: card16, height: card16 };

export const fixed16 = converted(
  int32,
  (value) => value / 0x10000,
  (value) => Math.round(value * 0x10000),
);

export const fixed32 = converted(
  struct({ whole: int32, fraction: card32 }),
  ({ whole, fraction }) => whole + fraction / 2 ** 32,
  (value) => ({ whole: Math.floor(value), fraction: (value - Math.floor(value)) * 2 ** 32 }),
);

export type Decoder<T> = (bytes: Buffer, at?: number) => T;

/** Reads what begins `headerBytes` into a packet. */
export function decoder<L extends Layout>(layout: L, headerBytes = 0): Decoder<Values<L>> {
  const whole = struct(layout);
  return (bytes, start = 0) => whole.read({ bytes, start, at: start + headerBytes }, {});
}

/** The layout begins after the sequence number. */
export const event = <L extends Layout>(layout: L): Decoder<Values<L>> => decoder(layout, 4);

export interface Request<Args, Reply = never> {
  /** `majorOpcode` is its extension's. */
  pack(args: Args, majorOpcode?: number): Buffer;
  readonly unpack: Decoder<Reply>;
}

/** `opcode` is a core request's, or the minor one of an extension's. The layouts begin after the lengths. */
export function request<L extends Layout, R extends Layout = Layout>(
  opcode: number,
  layout: L,
  reply?: R,
): Request<Values<L>, Values<R>> {
  const whole = struct({ ...layout, _end: align }) as Field<Values<L>>;
  return {
    pack(args, majorOpcode) {
      const out = majorOpcode === undefined ? [opcode, 0, 0, 0] : [majorOpcode, opcode, 0, 0];
      whole.write(out, args);
      const packet = Buffer.from(out);
      packet.writeUInt16LE(packet.length / 4, 2);
      return packet;
    },
    unpack: decoder(reply ?? ({} as R), 8),
  };
}
