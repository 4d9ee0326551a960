import { copyWords, type WordWriter } from '#shared/wire/words';

// The two ends write to different cache lines.
const written = 0;
const read = 16;
const producerWaits = 17;
const headerWords = 32;

/**
 * A pipe of words from one thread to one other. It knows nothing of messages, so one may be larger
 * than the ring: it goes through in parts, and the consumer's queue puts it together.
 */
export class Ring {
  private readonly header: Int32Array;
  private readonly data: Int32Array;

  /** `capacity`, in words, is a power of two. */
  static allocate(capacity: number): SharedArrayBuffer {
    return new SharedArrayBuffer((headerWords + capacity) * 4);
  }

  constructor(memory: SharedArrayBuffer) {
    this.header = new Int32Array(memory, 0, headerWords);
    this.data = new Int32Array(memory, headerWords * 4);
  }

  /** The words that wait to be read. */
  get depth(): number {
    return (Atomics.load(this.header, written) - Atomics.load(this.header, read)) | 0;
  }

  /** Moves what fits out of `queue`. If words remain, `takeProducerWaits` is true after the next pull. */
  push(queue: WordWriter): void {
    let done = this.write(queue, 0);
    if (done < queue.length) {
      Atomics.store(this.header, producerWaits, 1);
      // The consumer may have emptied the ring before it could see the flag.
      done += this.write(queue, done);
    }
    queue.discard(done);
  }

  /** Moves all that waits to the end of `queue`. Returns the number of words. */
  pull(queue: WordWriter): number {
    const count = this.depth;
    if (count === 0) return 0;
    const start = this.header[read] & (this.data.length - 1);
    const beforeWrap = Math.min(count, this.data.length - start);
    queue.append(this.data, start, beforeWrap).append(this.data, 0, count - beforeWrap);
    Atomics.add(this.header, read, count);
    return count;
  }

  takeProducerWaits(): boolean {
    return Atomics.exchange(this.header, producerWaits, 0) === 1;
  }

  private write(queue: WordWriter, from: number): number {
    const count = Math.min(queue.length - from, this.data.length - this.depth);
    const start = this.header[written] & (this.data.length - 1);
    const beforeWrap = Math.min(count, this.data.length - start);
    copyWords(queue.words, from, beforeWrap, this.data, start);
    copyWords(queue.words, from + beforeWrap, count - beforeWrap, this.data, 0);
    Atomics.add(this.header, written, count);
    return count;
  }
}
