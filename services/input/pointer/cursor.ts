import type { ClientId, Handle } from '#shared/wire/ref';
import type { Seat } from '../seat/seat';

/** A surface, which is null to hide the cursor, or a shape by its CSS name. */
export type CursorChoice = { readonly surface: Handle | null } | { readonly shape: string };

/** The cursor that the client under a seat's pointer has chosen. */
export class Cursor {
  private chosen: { client: ClientId; choice: CursorChoice } | null = null;

  constructor(private readonly seat: Seat) {}

  /** The serial should be the latest enter's, but some programs give a later button's. */
  choose(client: ClientId, serial: number, choice: CursorChoice): void {
    const { pointer, serials } = this.seat;
    const later = ((serial - pointer.enterSerial) | 0) > 0 && serials.timeOf(client, serial) !== null;
    if (pointer.focus?.surface.clientId !== client || !(serial === pointer.enterSerial || later)) return;
    this.chosen = { client, choice };
    this.show();
  }

  imageChanged(surface: Handle): void {
    const choice = this.chosen?.choice;
    if (choice && 'surface' in choice && choice.surface === surface) this.show();
  }

  /** A window keeps its cursor after the pointer has left, so nothing flickers when it returns. */
  show(): void {
    const { pointer, pointerDevice, context } = this.seat;
    if (!pointer.focus || pointer.focus.surface.clientId !== this.chosen?.client) return;
    const { choice } = this.chosen;
    const { cursorImages, xi } = context;
    const cursor =
      'shape' in choice ? cursorImages.ofShape(choice.shape) : cursorImages.ofSurface(choice.surface);
    xi.changeCursor(pointerDevice, pointer.focus.window.id, cursor);
  }
}
