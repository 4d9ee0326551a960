import type { Actor } from '#shared/actor/actor';
import { TransferFailed } from './sink';

/** Each holds a descriptor and a buffer. */
const mostTransfers = 128;

/** Runs the transfers of one direction, side by side. */
export class Transfers {
  private running = 0;

  constructor(
    private readonly actor: Actor,
    private readonly name: string,
  ) {
    actor.gauge(name, () => this.running);
  }

  /** Resolves with whether `transfer` ran to its end. */
  async run(transfer: () => Promise<void>): Promise<boolean> {
    try {
      if (++this.running > mostTransfers) throw new TransferFailed('too many are running');
      await transfer();
      return true;
    } catch (error) {
      if (error instanceof TransferFailed) this.actor.log.debug?.(`${this.name}: ${error.message}`);
      else this.actor.onFault(error);
      return false;
    } finally {
      this.running--;
    }
  }
}
