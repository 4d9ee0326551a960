import type { Actor } from '#shared/actor/actor';
import { nowMicroseconds } from '#shared/clock';

/**
 * A timer whose work is a turn of the actor. It is set and cleared for every frame and seldom rings,
 * so that only changes a number, and Node's timer is left to run out.
 */
export class Alarm {
  /** In microseconds. Infinity while it is not set. */
  private dueAt = Infinity;
  private timerEndsAt = Infinity;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly actor: Pick<Actor, 'turn'>,
    private readonly work: () => void,
  ) {}

  get isSet(): boolean {
    return this.dueAt !== Infinity;
  }

  set(milliseconds: number): void {
    this.setFor(nowMicroseconds() + milliseconds * 1000);
  }

  setFor(microseconds: number): void {
    this.dueAt = microseconds;
    if (this.dueAt < this.timerEndsAt) this.startTimer(nowMicroseconds());
  }

  clear(): void {
    this.dueAt = Infinity;
  }

  private startTimer(now: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.timerEnded, Math.max(1, Math.ceil((this.dueAt - now) / 1000)));
    this.timerEndsAt = this.dueAt;
  }

  private readonly timerEnded = (): void => {
    const now = nowMicroseconds();
    const postponed = this.dueAt > Math.max(this.timerEndsAt, now);
    this.timerEndsAt = Infinity;
    if (!this.isSet) return;
    if (postponed) return this.startTimer(now);
    this.clear();
    this.actor.turn(this.work);
  };
}
