import { services, type Service } from '#shared/services';

const anyActivity = 0;
/** Each actor writes to a cache line of its own: its count, its thread's id, and whether it takes records. */
const stride = 16;

/** Lets the supervisor see from shared memory, without waking anyone, whether the actors make progress. */
export class Heartbeats {
  private readonly words: Int32Array;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer((services.length + 1) * stride * 4);
  }

  constructor(memory: SharedArrayBuffer) {
    this.words = new Int32Array(memory);
  }

  /** A new thread's first call. Returns the index that the others take. */
  register(service: Service, threadId: number): number {
    const index = indexOf(service);
    this.words[index + 1] = threadId;
    this.end(index);
    return index;
  }

  /** At the start of a turn, which makes the count odd. */
  begin(index: number): void {
    this.words[index] = (this.words[index] + 1) | 1;
    if (this.words[anyActivity] === 0 && Atomics.exchange(this.words, anyActivity, 1) === 0)
      Atomics.notify(this.words, anyActivity);
  }

  end(index: number): void {
    this.words[index] = (this.words[index] | 1) + 1;
  }

  setListening(service: Service, listens: boolean): void {
    Atomics.store(this.words, indexOf(service) + 2, Number(listens));
  }

  isListening(service: Service): boolean {
    return Atomics.load(this.words, indexOf(service) + 2) === 1;
  }

  countOf(service: Service): number {
    return Atomics.load(this.words, indexOf(service));
  }

  threadIdOf(service: Service): number {
    return Atomics.load(this.words, indexOf(service) + 1);
  }

  /** Whether a turn has begun since the last call. */
  takeActivity(): boolean {
    return Atomics.exchange(this.words, anyActivity, 0) === 1;
  }

  async nextActivity(): Promise<void> {
    await Atomics.waitAsync(this.words, anyActivity, 0).value;
  }
}

function indexOf(service: Service): number {
  return (services.indexOf(service) + 1) * stride;
}
