import { once } from 'node:events';
import type { Actor } from '#shared/actor/actor';
import { TransferFailed } from './sink';

/** Each holds a descriptor and a buffer. */
const mostTransfers = 128;
/** How long a sender may be silent once no paste depends on it. */
const unwantedMs = 20_000;

/** One passage of data. It may take any time while a program waits for it. */
export class Transfer {
  private readonly controller = new AbortController();
  /** Whatever waits on its behalf throws the reason. */
  readonly signal = this.controller.signal;
  private timer: NodeJS.Timeout | null = null;

  get wanted(): boolean {
    return !this.timer;
  }

  /** No program waits for it. It goes on while its sender does, since a sender may die of being cut off. */
  unwant(): void {
    if (!this.signal.aborted)
      this.timer ??= setTimeout(() => this.stop('its sender has stalled'), unwantedMs);
  }

  noteProgress(): void {
    this.timer?.refresh();
  }

  stop(reason: string): void {
    clearTimeout(this.timer ?? undefined);
    this.controller.abort(new TransferFailed(reason));
  }
}

/** Runs the transfers of one direction, side by side. */
export class Transfers {
  private readonly running = new Set<Transfer>();

  constructor(
    private readonly actor: Actor,
    private readonly name: string,
  ) {
    actor.gauge(name, () => this.running.size);
  }

  /** Resolves with whether `work` ran to its end. */
  async run(work: (transfer: Transfer) => Promise<void>, transfer = new Transfer()): Promise<boolean> {
    if (this.running.size === mostTransfers) this.makeRoom();
    this.running.add(transfer);
    try {
      await work(transfer);
      return true;
    } catch (error) {
      if (error instanceof TransferFailed) this.actor.log.debug?.(`${this.name}: ${error.message}`);
      else this.actor.onFault(error);
      return false;
    } finally {
      this.running.delete(transfer);
      transfer.stop('it is over');
    }
  }

  /** Resolves when the pastes that programs are now waiting for are over. */
  finished(): Promise<unknown> {
    const awaited = [...this.running].filter(({ wanted, signal }) => wanted && !signal.aborted);
    return Promise.all(awaited.map(({ signal }) => once(signal, 'abort')));
  }

  /** For what we read for ourselves. */
  runUnwanted(work: (transfer: Transfer) => Promise<void>): Promise<boolean> {
    const transfer = new Transfer();
    transfer.unwant();
    return this.run(work, transfer);
  }

  /** The oldest gives way, so that stalled ones can't keep a new paste out. */
  private makeRoom(): void {
    const all = [...this.running];
    const oldest = all.find(({ wanted }) => !wanted) ?? all[0];
    this.running.delete(oldest);
    oldest.stop('too many are running');
  }
}
