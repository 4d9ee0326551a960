import type { Context } from './context';
import type { Seats } from './seat/seats';

/** What input does when it, or an actor that it works with, is a replacement. */
export function prepareRecovery({ host, x, windows }: Context, seats: Seats): void {
  const { actor } = host;
  actor.onReplaced('selection', () => seats.all().forEach((seat) => seat.drag.abort()));
  // Without a `leave`, a client would repeat a held key until there is a display again.
  actor.onStop(() => {
    for (const seat of seats.all()) {
      seat.drag.abort();
      seat.popupGrab.dismiss();
      seat.pointer.unplug();
      seat.keyboard.setWindow(null, []);
      seat.setSlaves([]);
    }
  });
  if (!actor.isReplacement) return;
  // Surface's list of windows waited on the ring, so it has been read by now. No event tells who has the focus.
  void seats.ready.then(async () => {
    const window = windows.get(await x.getInputFocus());
    if (window) seats.all().at(0)?.keyFeed.adoptFocus(window);
  });
}
