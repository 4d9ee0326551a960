import { Readiness, system, type Watcher } from '#shared/native/system';

/** A few times what a sender takes for a commit while its caches are cold. */
const mostAlertMicroseconds = 400;
const noCore = -1;

export interface WakerParts {
  readonly eventFd: number;
  readonly memory: SharedArrayBuffer;
}

/** Wakes one thread's event loop through an eventfd. Only the first call after it fell asleep costs a system call. */
export class Waker {
  private readonly signalled: Int32Array;
  /** The core of the thread that has alerted this one. */
  private readonly alertedFrom: Int32Array;
  /** A bit for each thread that has written to its ring. */
  private readonly senders: Int32Array;

  static allocate(): WakerParts {
    const memory = new SharedArrayBuffer(12);
    new Int32Array(memory)[1] = noCore;
    return { eventFd: system.createEventFd(), memory };
  }

  constructor(private readonly parts: WakerParts) {
    this.signalled = new Int32Array(parts.memory, 0, 1);
    this.alertedFrom = new Int32Array(parts.memory, 4, 1);
    this.senders = new Int32Array(parts.memory, 8, 1);
  }

  /** Whether `wake` has been called since the thread last woke. */
  get pending(): boolean {
    return Atomics.load(this.signalled, 0) === 1;
  }

  wake(): void {
    if (Atomics.exchange(this.signalled, 0, 1) === 0) system.signalEventFd(this.parts.eventFd);
  }

  /** Wakes the thread, and spares it a look at the other senders' rings. */
  wakeFor(senderBit: number): void {
    Atomics.or(this.senders, 0, senderBit);
    this.wake();
  }

  takeSenders(): number {
    return Atomics.exchange(this.senders, 0, 0);
  }

  /** Wakes the thread ahead of its work. It stays awake for a moment, or until `endAlert`. */
  alert(): void {
    Atomics.store(this.alertedFrom, 0, system.currentCore());
    this.wake();
  }

  endAlert(): void {
    Atomics.store(this.alertedFrom, 0, noCore);
  }

  /** Every `wake` is followed by a call of `listener` that begins after it. */
  listen(listener: () => void): Watcher {
    const watcher = new system.Watcher(this.parts.eventFd, () => {
      system.clearEventFd(this.parts.eventFd);
      // On the sender's core it sleeps again instead. Yielding would give any busy program a whole time slice.
      if (Atomics.load(this.alertedFrom, 0) !== noCore)
        system.spinForOtherCore(this.alertedFrom, mostAlertMicroseconds);
      Atomics.store(this.signalled, 0, 0);
      listener();
    });
    watcher.watch(Readiness.readable);
    // The thread that listened before this one may have died between those two steps.
    if (this.pending) system.signalEventFd(this.parts.eventFd);
    return watcher;
  }
}
