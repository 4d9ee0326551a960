import { within } from '#shared/within';
import type { Transfer } from '../transfer/transfers';
import type { Consumer } from './property-reader';
import { Requestor } from './requestor';
import type { XContext } from './x-context';

/** How long a request waits for those before it, before it tries whether the owner can serve two at once. */
const queueingMs = 500;

/** An X program that owns a selection, from the side of an ICCCM requestor. */
export class ForeignOwner {
  /** Owners may touch a requestor's window after a transfer, and some die if it has gone. */
  private readonly spareWindows: number[] = [];
  /** Those that have their data, and wait for an answer that nobody needs. */
  private readonly lingering = new Set<Requestor>();
  private queue: Promise<unknown> = Promise.resolve();
  private released = false;

  constructor(
    private readonly context: XContext,
    private readonly selection: number,
    private readonly window: number,
    /** For our requests. */
    public time: number,
  ) {}

  /** Streams the selection as `target`. */
  read(target: number, consume: Consumer, transfer: Transfer): Promise<void> {
    const turn = this.queue;
    const reading = this.readInTurn(target, consume, transfer, turn);
    this.queue = Promise.allSettled([turn, reading]).then(() => {});
    return reading;
  }

  /** Resolves when the reads so far are over. */
  idle(): Promise<unknown> {
    return this.queue;
  }

  /** No more reads will begin. */
  release(): void {
    this.released = true;
    for (const window of this.spareWindows.splice(0)) this.context.x.destroyWindow(window);
    for (const requestor of this.lingering) requestor.interrupt();
  }

  private async readInTurn(
    target: number,
    consume: Consumer,
    transfer: Transfer,
    turn: Promise<unknown>,
  ): Promise<void> {
    const window = this.spareWindows.pop() ?? this.context.x.createHiddenWindow();
    const requestor = new Requestor(this.context, window, this.window);
    try {
      const { property, anotherIsDue } = await this.request(requestor, target, transfer, turn);
      await requestor.receive(property, consume, transfer);
      if (anotherIsDue && !this.released) void this.discardAnswer(requestor);
      else this.retire(requestor, true);
    } catch (error) {
      this.retire(requestor, false);
      throw error;
    }
  }

  /**
   * xclip ignores requests during a transfer, so ours take turns. A slow reader must not hold up the
   * rest, so one that has waited long asks early as well. An owner that was only slow answers both, in order.
   */
  private async request(
    requestor: Requestor,
    target: number,
    transfer: Transfer,
    turn: Promise<unknown>,
  ): Promise<{ property: number; anotherIsDue: boolean }> {
    const { x, atoms } = this.context;
    const ask = (property: number): void =>
      x.convertSelection(requestor.window, this.selection, target, property, this.time);
    const myTurn = turn.then(() => true);
    void myTurn.then(() => requestor.interrupt());
    if (!(await within(queueingMs, myTurn))) ask(atoms._12TO11_EARLY_DATA);

    for (let asked = false; ; asked = true) {
      const property = await requestor.answer(transfer);
      if (property !== null)
        return { property, anotherIsDue: asked && property === atoms._12TO11_EARLY_DATA };
      ask(atoms._12TO11_DATA);
    }
  }

  /** Its owner may wait for it to be taken, and the window's next read would mistake it for its own. */
  private async discardAnswer(requestor: Requestor): Promise<void> {
    let taken = false;
    this.lingering.add(requestor);
    await this.context.transfersFromX.runUnwanted(async (transfer) => {
      const property = await requestor.answer(transfer);
      if (property === null) return;
      await requestor.receive(property, () => {}, transfer);
      taken = true;
    });
    this.lingering.delete(requestor);
    this.retire(requestor, taken);
  }

  private retire(requestor: Requestor, reusable: boolean): void {
    requestor.close();
    if (reusable && !this.released) this.spareWindows.push(requestor.window);
    else this.context.x.destroyWindow(requestor.window);
  }
}
