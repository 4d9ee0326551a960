import { rectContains } from '#shared/geometry/rect';
import { boundsOf } from '#shared/geometry/region';
import type { PointerConstraints } from '#shared/messages/pointer-constraints';
import type { Seats } from '../seat/seats';
import { Placement } from '../windows';

/** What clients ask of the pointer. It all comes by way of surface, and so in their order. */
export function pointerRequests(seats: Seats): PointerConstraints {
  return {
    constraintChanged: (constraint) => seats.get(constraint.seat)?.constraints.set(constraint),
    constraintRemoved: (seat, surface) => seats.get(seat)?.constraints.remove(surface),
    // Only the client that has the pointer may move it, and only within the window that it is in.
    warp(seatId, surface, point, serial) {
      const seat = seats.get(seatId);
      if (!seat?.actions.permits(surface.clientId)) return;
      const { focus, confinement } = seat.pointer;
      const target = focus?.window.targetOf(surface);
      if (!focus || !target || confinement?.locks || serial !== seat.cursor.enterSerial) return;
      if (rectContains(boundsOf(target.region), point.x, point.y))
        seat.pointer.warpTo(new Placement(focus.window, target).toRoot(point));
    },
  };
}
