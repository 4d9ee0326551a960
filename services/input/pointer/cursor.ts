import type { CursorResults, SurfaceCursor } from '#shared/messages/cursors';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';
import type { MasterPair } from '../seat/master-pair';
import type { SerialLog } from '../seat/serial-log';
import type { Placement } from '../windows';
import type { CursorImages } from './cursor-images';

/** A surface, a shape by its CSS name, or null to hide the cursor. */
export type CursorChoice = SurfaceCursor | string | null;

/** The cursor that the client under a seat's pointer has chosen. */
export class Cursor {
  private chosen: { client: ClientId; choice: CursorChoice } | null = null;
  private focus: Placement | null = null;
  private reported = '';
  enterSerial = 0;

  constructor(
    private readonly devices: MasterPair,
    private readonly serials: SerialLog,
    private readonly images: CursorImages,
    private readonly toSurface: CursorResults,
  ) {}

  /** The pointer is in another surface or window. Without a serial, the client has heard of no change. */
  follow(focus: Placement | null, enterSerial = this.enterSerial): void {
    this.focus = focus;
    this.enterSerial = enterSerial;
    this.show();
  }

  /** Returns whether the serial was good. It should be the latest enter's, but some programs give a later button's. */
  choose(client: ClientId, serial: number, choice: CursorChoice): boolean {
    const { focus, enterSerial, serials } = this;
    const later = ((serial - enterSerial) | 0) > 0 && serials.timeOf(client, serial) !== null;
    if (focus?.surface.clientId !== client || !(serial === enterSerial || later)) return false;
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
    const { focus, devices, images } = this;
    if (!focus || focus.surface.clientId !== this.chosen?.client) return;
    const { choice } = this.chosen;
    const cursor =
      typeof choice === 'string' ? images.ofShape(choice) : images.ofSurface(choice?.surface.handle ?? null);
    devices.xi.changeCursor(devices.pointer, focus.window.id, cursor);
    if (choice && typeof choice !== 'string') this.report(choice.surface, focus.surface);
  }

  private report(cursor: Ref, over: Ref): void {
    const pair = `${cursor.handle} ${over.handle}`;
    if (pair !== this.reported) this.toSurface.cursorShown(cursor, over);
    this.reported = pair;
  }
}
