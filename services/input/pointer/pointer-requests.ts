import { link } from '#shared/actor/messaging';
import { rectContains } from '#shared/geometry/rect';
import { boundsOf } from '#shared/geometry/region';
import { cursorResults, type Cursors } from '#shared/messages/cursors';
import type { PointerConstraints } from '#shared/messages/pointer-constraints';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Seats } from '../seat/seats';
import { ToolBinding } from '../tablet/pen';
import { Placement } from '../windows';
import type { Cursor } from './cursor';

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

export function cursorRequests({ actor, host, cursorImages }: Context, seats: Seats): Cursors {
  const toSurface = link(actor, cursorResults);
  // A shape device outlives its `wl_pointer`, whose key names the seat all the same.
  const cursorOf = (device: Ref): Cursor | undefined => {
    const tool = host.find(device);
    return seats.get(tool instanceof ToolBinding ? tool.seatId : device.key)?.cursor;
  };
  cursorImages.onThemeChange = () => seats.all().forEach((seat) => seat.cursor.show());
  return {
    surfaceChosen(device, serial, choice) {
      const cursor = cursorOf(device);
      if (cursor?.choose(device.clientId, serial, choice) || !choice) return;
      const standing = cursor?.choiceOf(choice.surface.handle);
      if (standing) toSurface.cursorRefused(choice.request, standing);
    },
    shapeChosen: (device, serial, shape) => cursorOf(device)?.choose(device.clientId, serial, shape),
    imageChanged(surface, xCursor) {
      cursorImages.setSurfaceImage(surface, xCursor);
      for (const { cursor } of seats.all()) if (cursor.choiceOf(surface)) cursor.show();
    },
  };
}
