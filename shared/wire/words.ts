const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

export function wordsFor(byteCount: number): number {
  return (byteCount + 3) >>> 2;
}

/** For the few words of a typical message, a loop beats `subarray` and `set`. */
export function copyWords(from: Int32Array, start: number, count: number, to: Int32Array, at: number): void {
  if (count > 48) to.set(from.subarray(start, start + count), at);
  else for (let index = 0; index < count; index++) to[at + index] = from[start + index];
}

/** A growing queue of 32-bit words. Strings and arrays take the form that they have on Wayland's wire. */
export class WordWriter {
  words: Int32Array;
  bytes: Buffer;
  length = 0;

  constructor(private readonly usualCapacity = 256) {
    this.words = new Int32Array(usualCapacity);
    this.bytes = Buffer.from(this.words.buffer);
  }

  /** Makes room for `count` more words, which may replace `words` and `bytes`. */
  reserve(count: number): void {
    if (this.length + count > this.words.length)
      this.resize(Math.max(this.length + count, this.words.length * 2));
  }

  /** Signed or unsigned: the reader decides. */
  int(value: number): this {
    if (this.length === this.words.length) this.reserve(1);
    this.words[this.length++] = value;
    return this;
  }

  fixed(value: number): this {
    return this.int(Math.round(value * 256));
  }

  float(value: number): this {
    float[0] = value;
    return this.int(floatWords[0]).int(floatWords[1]);
  }

  string(text: string | null): this {
    if (text === null) return this.int(0);
    const at = this.padded(Buffer.byteLength(text) + 1);
    this.bytes.write(text, at);
    return this;
  }

  array(data: ArrayBufferView): this {
    const at = this.padded(data.byteLength);
    this.bytes.set(
      data instanceof Uint8Array ? data : new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
      at,
    );
    return this;
  }

  /** A count, and then the values. */
  ints(values: readonly number[]): this {
    this.int(values.length);
    for (const value of values) this.int(value);
    return this;
  }

  append(source: Int32Array, start: number, count: number): this {
    this.reserve(count);
    copyWords(source, start, count, this.words, this.length);
    this.length += count;
    return this;
  }

  /** Drops the first `count` words. */
  discard(count: number): void {
    if (count < this.length) this.words.copyWithin(0, count, this.length);
    this.length -= count;
    // One huge message must not cost its memory for ever.
    if (this.length === 0 && this.words.length > this.usualCapacity + 0x10000)
      this.resize(this.usualCapacity);
  }

  /** Writes a byte count and claims zero-padded room for the bytes. Returns their offset. */
  private padded(byteCount: number): number {
    const count = wordsFor(byteCount);
    this.int(byteCount).reserve(count);
    if (count > 0) this.words[this.length + count - 1] = 0;
    this.length += count;
    return (this.length - count) * 4;
  }

  private resize(capacity: number): void {
    const words = new Int32Array(capacity);
    words.set(this.words.subarray(0, this.length));
    this.words = words;
    this.bytes = Buffer.from(words.buffer);
  }
}

/** Reads what a `WordWriter` wrote. It trusts its input: the gateway checks clients' bytes first. */
export class WordReader {
  at = 0;
  end = 0;

  constructor(readonly source: WordWriter) {}

  int(): number {
    return this.source.words[this.at++];
  }

  uint(): number {
    return this.int() >>> 0;
  }

  fixed(): number {
    return this.int() / 256;
  }

  float(): number {
    floatWords[0] = this.int();
    floatWords[1] = this.int();
    // V8 would box a whole number too, and from then on every field that it is stored in.
    const whole = float[0] | 0;
    return whole === float[0] ? whole : float[0];
  }

  /** Like C, it ends at the first NUL. */
  nullableString(): string | null {
    const bytes = this.borrowArray();
    return bytes.length === 0 ? null : bytes.toString('utf8', 0, bytes.indexOf(0));
  }

  string(): string {
    return this.nullableString() ?? '';
  }

  array(): Buffer {
    return Buffer.from(this.borrowArray());
  }

  /** A view that is valid only while this message is handled. */
  borrowArray(): Buffer {
    const byteCount = this.int();
    const start = this.at * 4;
    this.at += wordsFor(byteCount);
    return this.source.bytes.subarray(start, start + byteCount);
  }

  ints(): number[] {
    const values: number[] = [];
    for (let left = this.int(); left > 0; left--) values.push(this.int());
    return values;
  }
}
