import { Readiness, system, type Watcher } from '#shared/native/system';

export interface WakerParts {
  readonly eventFd: number;
  readonly memory: SharedArrayBuffer;
}

/** Wakes one thread's event loop through an eventfd. Only the first call after it fell asleep costs a system call. */
export class Waker {
  private readonly signalled: Int32Array;

  static allocate(): WakerParts {
    return { eventFd: system.createEventFd(), memory: new SharedArrayBuffer(4) };
  }

  constructor(private readonly parts: WakerParts) {
    this.signalled = new Int32Array(parts.memory);
  }

  /** Whether `wake` has been called since the thread last woke. */
  get pending(): boolean {
    return Atomics.load(this.signalled, 0) === 1;
  }

  wake(): void {
    if (Atomics.exchange(this.signalled, 0, 1) === 0) system.signalEventFd(this.parts.eventFd);
  }

  /** Every `wake` is followed by a call of `listener` that begins after it. */
  listen(listener: () => void): Watcher {
    const watcher = new system.Watcher(this.parts.eventFd, () => {
      system.clearEventFd(this.parts.eventFd);
      Atomics.store(this.signalled, 0, 0);
      listener();
    });
    watcher.watch(Readiness.readable);
    // The thread that listened before this one may have died between those two steps.
    if (this.pending) system.signalEventFd(this.parts.eventFd);
    return watcher;
  }
}
