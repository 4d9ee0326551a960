// The input actor. In come XInput 2 and XKB events from X, clients' requests for seats and their devices, and from
// surface what each X window shows, the cursors and the requests for grabs. Out go the events of `wl_pointer`,
// `wl_keyboard`, `wl_touch`, tablets and text input, and reports of moves and drags to surface and selection. It owns
// the seats, who has their focus, every grab in X, and the connection to the input method. `seat/seat.ts` shows how
// the parts fit.
import { createDispatcher } from '#protocols/dispatch-input';
import { link, serve } from '#shared/actor/messaging';
import { runActor } from '#shared/actor/run-actor';
import { withSameCause } from '#shared/actor/same-cause';
import { desktopCatchUp, inputCatchUp } from '#shared/messages/catch-up';
import { cursors } from '#shared/messages/cursors';
import { dragGrabs } from '#shared/messages/drag';
import { interactions } from '#shared/messages/interaction';
import { pointerConstraints } from '#shared/messages/pointer-constraints';
import { scenesToInput } from '#shared/messages/window-scene';
import { WaylandHost } from '#shared/wayland/wayland-host';
import { openContext } from './context';
import { dragRequests, interactionRequests } from './interactions/requests';
import { ShortcutsInhibitManager } from './keyboard/keyboard-shortcuts-inhibit';
import { cursorRequests, pointerRequests } from './pointer/pointer-requests';
import { PointerGestures } from './pointer/pointer-gestures';
import { RelativePointerManager } from './pointer/relative-pointer';
import { prepareRecovery } from './recovery';
import { Seats } from './seat/seats';
import { TabletManager } from './tablet/tablet-v2';
import { TextInputManagerV1 } from './text-input/text-input-v1';
import { TextInputManager } from './text-input/text-input-v3';

runActor(async (actor) => {
  const host = new WaylandHost(actor, createDispatcher({}));
  const context = await openContext(host);
  const seats = new Seats(context);

  host.offer(
    RelativePointerManager,
    (id) => new RelativePointerManager(id, (pointer) => seats.of(pointer).relativeMotion),
  );
  host.offer(
    ShortcutsInhibitManager,
    (id) => new ShortcutsInhibitManager(id, (seat) => seats.of(seat).shortcuts),
  );
  host.offer(TabletManager, (id) => new TabletManager(id, (seat) => seats.of(seat).tablets));
  host.offer(TextInputManager, (id) => new TextInputManager(id, (seat) => seats.of(seat).textEntry));
  host.offer(TextInputManagerV1, (id) => new TextInputManagerV1(id, (seat) => seats.of(seat).textEntry));
  if (context.xi.hasGestures)
    host.offer(PointerGestures, (id) => new PointerGestures(id, (pointer) => seats.of(pointer).gestures));

  serve(actor, scenesToInput, context.windows);
  serve(actor, cursors, cursorRequests(context, seats));
  serve(actor, pointerConstraints, pointerRequests(seats));
  serve(actor, interactions, interactionRequests(context, seats));
  serve(actor, dragGrabs, dragRequests(context, seats));
  const desktop = link(actor, desktopCatchUp);
  serve(actor, inputCatchUp, {
    catchUp() {
      const passOn = withSameCause(actor, () => desktop.catchUp());
      // The first brings the new focus, and the second the answer to a grab that follows from it.
      context.x.afterRoundTrip(() => context.x.afterRoundTrip(passOn));
    },
  });
  await seats.ready;
  prepareRecovery(context, seats);
  // The first client would otherwise wait for this.
  setImmediate(() => seats.all().forEach((seat) => seat.keyFeed.keymap.refresh()));
});
