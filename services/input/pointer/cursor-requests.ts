import { link } from '#shared/actor/messaging';
import { cursorResults, type Cursors } from '#shared/messages/cursors';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Seats } from '../seat/seats';
import { ToolBinding } from '../tablet/pen';
import type { Cursor } from './cursor';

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
