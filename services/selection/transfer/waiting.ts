import { within } from '#shared/within';

/** Keeps events, in order, for one reader that takes them when it is ready. */
export class Inbox<T> {
  private readonly items: T[] = [];
  private wake: (() => void) | null = null;

  push(item: T): void {
    this.items.push(item);
    this.wake?.();
  }

  /** Undefined if none comes in that time. Without a time, it waits for ever. */
  async next(milliseconds?: number): Promise<T | undefined> {
    if (this.items.length === 0) {
      const arrival = new Promise<void>((resolve) => (this.wake = resolve));
      await (milliseconds === undefined ? arrival : within(milliseconds, arrival));
    }
    return this.items.shift();
  }
}
