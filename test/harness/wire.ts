// The tests' own Wayland wire format. It shares no code with the daemon's, so one can't hide the other's faults.

export function uint(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}

export function array(bytes: Uint8Array) {
  return Buffer.concat([uint(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

export function string(text: string | Buffer | null) {
  return text === null ? uint(0) : array(Buffer.concat([Buffer.from(text), Buffer.of(0)]));
}

/** A whole message from encoded arguments. */
export function message(objectId: number, opcode: number, ...args: Buffer[]) {
  const body = Buffer.concat(args);
  return Buffer.concat([uint(objectId), uint(((body.length + 8) << 16) | opcode), body]);
}

/** The numbers in an array argument, such as a toplevel's states. */
export function words(bytes: Buffer) {
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32LE(index * 4));
}

export const encoders = {
  int: uint,
  uint,
  fixed: (value) => uint(Math.round(value * 256)),
  string,
  array,
  object: (object) => uint(typeof object === 'number' ? object : (object?.id ?? 0)),
};

export class Decoder {
  private at = 0;

  constructor(private readonly body: Buffer) {}

  get finished() {
    return this.at === this.body.length;
  }

  uint() {
    return this.body.readUInt32LE((this.at += 4) - 4);
  }

  int() {
    return this.uint() | 0;
  }

  fixed() {
    return this.int() / 256;
  }

  array() {
    const length = this.uint();
    const bytes = Buffer.from(this.body.subarray(this.at, this.at + length));
    this.at += (length + 3) & ~3;
    return bytes;
  }

  string() {
    const bytes = this.array();
    if (bytes.length === 0) return null;
    if (bytes.at(-1) !== 0) throw new Error('a string has no terminator');
    return bytes.toString('utf8', 0, bytes.length - 1);
  }
}
