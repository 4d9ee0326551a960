import type { Cursors } from '#shared/messages/cursors';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Seats } from '../seat/seats';
import { ToolBinding } from '../tablet/pen';
import type { CursorChoice } from './cursor';
import { PointerBinding } from './mouse';

export function cursorRequests({ host, cursorImages }: Context, seats: Seats): Cursors {
  const choose = (ref: Ref, serial: number, choice: CursorChoice): void => {
    const device = host.find(ref);
    if (device instanceof PointerBinding || device instanceof ToolBinding) {
      device.seat.cursor.choose(ref.clientId, serial, choice);
    }
  };
  cursorImages.onThemeChange = () => seats.all().forEach((seat) => seat.cursor.show());
  return {
    surfaceChosen: (device, serial, surface) => choose(device, serial, { surface }),
    shapeChosen: (device, serial, shape) => choose(device, serial, { shape }),
    imageChanged(surface, xCursor) {
      cursorImages.setSurfaceImage(surface, xCursor);
      for (const seat of seats.all()) seat.cursor.imageChanged(surface);
    },
  };
}
