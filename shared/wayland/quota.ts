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
}
