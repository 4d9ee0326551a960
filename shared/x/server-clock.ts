import { Predefined } from './atoms';
import type { XConnection } from './connection';
import { setText } from './properties';

/** Tells the X server's time, which only events carry, by touching a property. */
export class ServerClock {
  private readonly window: number;
  private readonly waiting: ((time: number) => void)[] = [];

  constructor(private readonly x: XConnection) {
    this.window = x.createHiddenWindow();
    x.on('PropertyNotify', ({ window, time, synthetic }) => {
      if (window === this.window && !synthetic) this.waiting.shift()?.(time);
    });
  }

  now(): Promise<number> {
    setText(this.x, this.window, Predefined.WM_NAME, Predefined.STRING, '');
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

/** Compares X times, which wrap after 49 days. */
export function isEarlier(time: number, than: number): boolean {
  return ((time - than) | 0) < 0;
}

/** An X time as milliseconds that never wrap, given those of an earlier event. */
export function unwrapTime(time: number, previous: number): number {
  const unwrapped = previous - (previous % 2 ** 32) + time;
  // Two devices' events can be a little out of order.
  return unwrapped < previous - 60_000 ? unwrapped + 2 ** 32 : unwrapped;
}
