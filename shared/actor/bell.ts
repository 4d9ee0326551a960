import { Readiness, system, type Watcher } from '#shared/native/system';

export interface BellParts {
  readonly eventFd: number;
  readonly memory: SharedArrayBuffer;
}

/** Wakes one thread's event loop. Only the first ring after it fell asleep costs a system call. */
export class Bell {
  private readonly awake: Int32Array;

  static allocate(): BellParts {
    return { eventFd: system.createEventFd(), memory: new SharedArrayBuffer(4) };
  }

  constructor(private readonly parts: BellParts) {
    this.awake = new Int32Array(parts.memory);
  }

  /** Whether it has been rung since its thread last woke. */
  get rung(): boolean {
    return Atomics.load(this.awake, 0) === 1;
  }

  ring(): void {
    if (Atomics.exchange(this.awake, 0, 1) === 0) system.signalEventFd(this.parts.eventFd);
  }

  /** Every ring is followed by a call of `wake` that begins after it. */
  listen(wake: () => void): Watcher {
    const watcher = new system.Watcher(this.parts.eventFd, () => {
      system.clearEventFd(this.parts.eventFd);
      Atomics.store(this.awake, 0, 0);
      wake();
    });
    watcher.watch(Readiness.readable);
    // A thread that had this bell before may have died while it answered a ring.
    if (this.rung) system.signalEventFd(this.parts.eventFd);
    return watcher;
  }
}
