import { noClient } from '#shared/actor/actor';
import { link } from '#shared/actor/messaging';
import { withSameCause } from '#shared/actor/same-cause';
import { coalesce } from '#shared/coalesce';
import { rect } from '#shared/geometry/rect';
import { inputCatchUp, type CatchUp } from '#shared/messages/catch-up';
import { within } from '#shared/within';
import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import type { ClientConnections } from './client-connections';

/** It runs out if X or the window manager hangs, or the link is slow. */
const patienceMilliseconds = 250;
const lostMilliseconds = 2000;

/** Keeps a client's `wl_display.sync` waiting until the window manager has handled what it was asked. */
export class WindowManagerBarrier implements CatchUp {
  private readonly input: CatchUp;
  /** Never mapped. The window manager gets a request to move it behind all earlier ones, and grants it. */
  private readonly probe: number;
  private moves = 0;
  private onMoved = (): void => {};

  constructor(
    private readonly x: XConnection,
    private readonly connections: ClientConnections,
  ) {
    this.input = link(x.actor, inputCatchUp);
    this.probe = x.createWindow(rect(0, 0, 1, 1), { inputOnly: true, eventMask: EventMask.structureNotify });
    x.on('ConfigureNotify', ({ window }) => window === this.probe && this.onMoved());
  }

  catchUp(): void {
    const { actor } = this.x;
    if (actor.cause === noClient) return;
    void this.pass().then(withSameCause(actor, (inTime: boolean) => inTime && this.input.catchUp()));
  }

  /** Resolves with whether the window manager was in time. */
  async pass(patience = patienceMilliseconds): Promise<boolean> {
    return (await within(patience, this.probeAgain())) ?? false;
  }

  /**
   * A window manager announces a new focus only when X has confirmed it, hence the second move. Then one round trip
   * brings the windows' events, and another what `observe` asks. One that ends meanwhile never answers.
   */
  private readonly probeAgain = coalesce(() => within(lostMilliseconds, this.probeOnce()));

  private async probeOnce(): Promise<true> {
    await this.connections.sync();
    await this.moveProbe();
    await this.moveProbe();
    await this.connections.sync();
    await this.connections.sync();
    return true;
  }

  private moveProbe(): Promise<void> {
    this.x.configureWindow(this.probe, { x: ++this.moves % 0x100 });
    return new Promise((resolve) => (this.onMoved = resolve));
  }
}
