import { concat, defer, first, firstValueFrom, map, Observable, of, takeLast, timeout } from 'rxjs';
import { noClient } from '#shared/actor/actor';
import { link } from '#shared/actor/messaging';
import { withSameCause } from '#shared/actor/same-cause';
import { rect } from '#shared/geometry/rect';
import { inputCatchUp, type CatchUp } from '#shared/messages/catch-up';
import type { XConnection } from '#shared/x/connection';
import { EventMask, type XEvent } from '#shared/x/events';
import type { ClientConnections } from './client-connections';

/** It runs out if X or the window manager hangs, or the link is slow. */
const patienceMilliseconds = 250;

/** Keeps a client's `wl_display.sync` waiting until the window manager has handled what it was asked. */
export class WindowManagerBarrier implements CatchUp {
  private readonly input: CatchUp;
  /** Never mapped. The window manager gets a request to move it behind all earlier ones, and grants it. */
  private readonly probe: number;
  private moves = 0;
  private latest = Promise.resolve(true);
  private isDue = false;

  constructor(
    private readonly x: XConnection,
    private readonly connections: ClientConnections,
  ) {
    this.input = link(x.actor, inputCatchUp);
    this.probe = x.createWindow(rect(0, 0, 1, 1), { inputOnly: true, eventMask: EventMask.structureNotify });
  }

  catchUp(): void {
    const { actor } = this.x;
    if (actor.cause === noClient) return;
    void this.pass().then(withSameCause(actor, (inTime: boolean) => inTime && this.input.catchUp()));
  }

  /** Resolves with whether the window manager was in time. Calls that come during one wait share the next. */
  pass(patience = patienceMilliseconds): Promise<boolean> {
    if (!this.isDue) this.latest = this.latest.then(() => this.wait(patience));
    this.isDue = true;
    return this.latest;
  }

  private wait(patience: number): Promise<boolean> {
    const [sync, move] = [defer(() => this.connections.sync()), this.moveProbe()];
    this.isDue = false;
    // A window manager announces a new focus only when X has confirmed it, hence the second move. Then one round trip
    // brings the windows' events, and another what `observe` asks.
    return firstValueFrom(
      concat(sync, move, move, sync, sync).pipe(
        takeLast(1),
        map(() => true),
        timeout({ first: patience, with: () => of(false) }),
      ),
    );
  }

  private moveProbe(): Observable<unknown> {
    const { x, probe } = this;
    return new Observable<XEvent<'ConfigureNotify'>>((subscriber) => {
      x.configureWindow(probe, { x: ++this.moves % 0x100 });
      return x.on('ConfigureNotify', (event) => subscriber.next(event));
    }).pipe(first(({ event }) => event === probe));
  }
}
