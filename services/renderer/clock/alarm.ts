import type { Actor } from '#shared/actor/actor';

/** A timer that can be set again and again, and whose work is a turn of the actor. */
export class Alarm {
  private timer: NodeJS.Timeout | null = null;

  constructor(
    private readonly actor: Pick<Actor, 'turn'>,
    private readonly work: () => void,
  ) {}

  get isSet(): boolean {
    return this.timer !== null;
  }

  set(milliseconds: number): void {
    this.clear();
    this.timer = setTimeout(this.ring, Math.ceil(milliseconds));
  }

  clear(): void {
    if (this.timer) clearTimeout(this.timer);
    this.timer = null;
  }

  private readonly ring = (): void => {
    this.timer = null;
    this.actor.turn(this.work);
  };
}
