import type { KeyRepeat } from '../x/xkb';
import { hasKey } from './keyboard';

/** How late one of X's repeats may be. */
const graceMs = 100;

/**
 * Clients repeat a key until its release, which a stalled link holds up. X's own repeats show that it is still down,
 * so it counts as released while they fail to come.
 */
export class RepeatWatch {
  private repeat: KeyRepeat | null = null;
  /** X repeats only the last key that was pressed. */
  private key: number | null = null;
  private stalled = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly release: (key: number, time: number) => void) {}

  /** Returns what to tell clients, whose first repeat must come after our verdict. */
  follow(repeat: KeyRepeat): KeyRepeat {
    this.repeat = repeat;
    return { ...repeat, delay: repeat.delay + 1.5 * graceMs };
  }

  /** Returns whether it is a repeat of a key that we have released, which then counts as a new press. */
  hear(key: number, pressed: boolean, time: number): boolean {
    const { repeat, stalled } = this;
    const isSame = key === this.key;
    if (!repeat?.rate || !hasKey(repeat.keys, key) || !(pressed || isSame)) return false;
    clearTimeout(this.timer);
    this.key = pressed ? key : null;
    this.stalled = false;
    if (!pressed) return false;
    const due = (isSame ? 1000 / repeat.rate : repeat.delay) + graceMs;
    this.timer = setTimeout(() => {
      this.stalled = true;
      this.release(key, (time + due) >>> 0);
    }, due);
    return isSame && stalled;
  }
}
