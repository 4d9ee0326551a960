import type { Client } from '#shared/wayland/client';
import { LimitError } from '#shared/wayland/protocol-error';
import { Addon } from '#shared/wayland/addon';

/** Counts how much of something each client holds. */
export class Quota {
  private readonly used = new Addon<Client, number>();

  constructor(
    private readonly most: number,
    private readonly unit: string,
  ) {}

  /** Takes `amount` more, or gives it back if negative. Taking too much throws, and takes nothing. */
  charge(client: Client, amount: number): void {
    const total = (this.used.of(client) ?? 0) + amount;
    if (total > this.most) throw new LimitError(`more than ${this.most} ${this.unit}`, client.id);
    this.used.set(client, total);
  }

  /** For a holder whose amount varies. Returns how to say what it holds now, which is 0 in the end. */
  shareOf(client: Client): (amount: number) => void {
    let held = 0;
    return (amount) => {
      this.charge(client, amount - held);
      held = amount;
    };
  }
}

/** Counts what each client makes an actor do in one turn, for which all other clients wait. */
export class TurnQuota {
  private readonly used = new Map<Client, number>();

  constructor(
    private readonly most: number,
    private readonly unit: string,
  ) {}

  isExceeded(client: Client): boolean {
    return (this.used.get(client) ?? 0) > this.most;
  }

  count(client: Client, amount: number): void {
    if (this.used.size === 0) void Promise.resolve().then(() => this.used.clear());
    this.used.set(client, (this.used.get(client) ?? 0) + amount);
  }

  /** As `count`, but taking too much throws. */
  charge(client: Client, amount: number): void {
    this.count(client, amount);
    if (this.isExceeded(client))
      throw new LimitError(`more than ${this.most} ${this.unit} at once`, client.id);
  }
}
