import type { DragGrabs } from '#shared/messages/drag';
import type { Interactions, UserAction } from '#shared/messages/interaction';
import type { ClientId } from '#shared/wire/ref';
import { currentTime } from '#shared/x/connection';
import type { Context } from '../context';
import type { Press } from '../seat/press';
import type { Seat } from '../seat/seat';
import type { Seats } from '../seat/seats';

function findPress(
  seat: Seat | undefined,
  client: ClientId,
  matches: (serial: number) => boolean,
): Press | null {
  if (!seat?.actions.permits(client)) return null;
  return seat.pointer.findPress(client, matches) ?? seat.touch.findPress(client, matches);
}

/** Checks each request's serial, and passes it to its seat. */
export function interactionRequests({ toSurface, xkb }: Context, seats: Seats): Interactions {
  const timeOf = ({ seat: { key, clientId }, serial }: UserAction): number | null => {
    const seat = seats.get(key);
    return seat?.actions.permits(clientId) ? seat.serials.timeOf(clientId, serial) : null;
  };
  return {
    beginMoveResize(action, window, edges, builtIn) {
      const seat = seats.get(action.seat.key);
      const press = findPress(seat, action.seat.clientId, (serial) => serial === action.serial);
      if (press) seat?.moveResize.begin(press, window, edges, builtIn);
    },
    showWindowMenu(action, window, rootPosition, builtIn) {
      if (timeOf(action))
        seats.get(action.seat.key)?.moveResize.showWindowMenu(window, rootPosition, builtIn);
    },
    awaitDrop: (window) => seats.all().at(0)?.moveResize.awaitDrop(window),
    ringBell: (window) => xkb.ringBell(window),
    grabForPopup(action, popup, window) {
      const grab = seats.get(action.seat.key)?.popupGrab;
      const allowed = grab && (grab.isHeldBy(popup.clientId) || timeOf(action) !== null);
      if (allowed) grab.give(action.seat, popup, window);
      else toSurface.popupGrabBroken(action.seat);
    },
    releasePopupGrab: (seat) => seats.get(seat.key)?.popupGrab.release(seat.clientId),
    timeAction(ticket, action) {
      const focus = seats.get(action.seat.key)?.keyboard.focus?.surface.handle ?? null;
      toSurface.actionTimed(ticket, timeOf(action) ?? 0, focus);
    },
  };
}

export function dragRequests({ toSelection }: Context, seats: Seats): DragGrabs {
  return {
    beginDrag(id, origin, serial) {
      const seat = seats.get(id);
      const { clientId } = origin;
      // GTK 3 gives its latest serial, which is the keyboard's if the press brought the focus or a key followed.
      const genuine = (seat?.serials.timeOf(clientId, serial) ?? null) !== null;
      const press =
        findPress(seat, clientId, (pressed) => pressed === serial) ??
        findPress(seat, clientId, (pressed) => genuine && ((serial - pressed) | 0) > 0);
      if (seat && press && !seat.drag.running) seat.drag.begin(press);
      else toSelection.dragEnded(id, false, currentTime);
    },
    showDragCursor: (id, cursor) => seats.get(id)?.drag.showCursor(cursor),
    dragHovers: (id, hovers) => (id === null ? seats.core : seats.get(id))?.pointer.lendToDrag(hovers),
    abortDrag: (id) => seats.get(id)?.drag.abort(),
  };
}
