import type { Context } from './context';
import type { Seats } from './seat/seats';

/** What input does when it, or an actor that it works with, starts among windows that exist. */
export function prepareRecovery({ host, x, windows }: Context, seats: Seats): void {
  const { actor } = host;
  actor.onReplaced('selection', () =>
    seats.all().forEach((seat) => {
      seat.drag.abort();
      seat.pointer.lendToDrag(false);
    }),
  );
  // Without a `leave`, a client would repeat a held key until there is a display again.
  actor.onStop(() => {
    for (const seat of seats.all()) {
      seat.drag.abort();
      seat.popupGrab.dismiss();
      seat.pointer.unplug();
      seat.focus.drop();
      seat.setSlaves([]);
    }
  });
  // No event tells who has the focus already. After one round trip, we watch the windows that waited on surface's ring.
  void x.sync().then(async () => {
    const window = windows.get(await x.getInputFocus());
    if (window) seats.all().at(0)?.focus.adopt(window);
  });
}
