import type { SurfaceCursor } from '#shared/messages/cursors';
import type { ClientId, Handle } from '#shared/wire/ref';
import type { Seat } from '../seat/seat';

/** A surface, a shape by its CSS name, or null to hide the cursor. */
export type CursorChoice = SurfaceCursor | string | null;

/** The cursor that the client under a seat's pointer has chosen. */
export class Cursor {
  private chosen: { client: ClientId; choice: CursorChoice } | null = null;

  constructor(private readonly seat: Seat) {}

  /** Returns whether the serial was good. It should be the latest enter's, but some programs give a later button's. */
  choose(client: ClientId, serial: number, choice: CursorChoice): boolean {
    const { pointer, serials } = this.seat;
    const later = ((serial - pointer.enterSerial) | 0) > 0 && serials.timeOf(client, serial) !== null;
    if (pointer.focus?.surface.clientId !== client || !(serial === pointer.enterSerial || later))
      return false;
    this.chosen = { client, choice };
    this.show();
    return true;
  }

  /** The choice in force, if it is of that surface. */
  choiceOf(surface: Handle): SurfaceCursor | null {
    const choice = this.chosen?.choice;
    return typeof choice === 'object' && choice?.surface.handle === surface ? choice : null;
  }

  /** A window keeps its cursor after the pointer has left, so nothing flickers when it returns. */
  show(): void {
    const { pointer, pointerDevice, context } = this.seat;
    if (!pointer.focus || pointer.focus.surface.clientId !== this.chosen?.client) return;
    const { choice } = this.chosen;
    const { cursorImages, xi } = context;
    const cursor =
      typeof choice === 'string'
        ? cursorImages.ofShape(choice)
        : cursorImages.ofSurface(choice?.surface.handle ?? null);
    xi.changeCursor(pointerDevice, pointer.focus.window.id, cursor);
  }
}
