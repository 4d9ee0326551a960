import type { ClientId, Ref } from '#shared/wire/ref';
import type { KeyboardFocus } from '../keyboard/keyboard';
import type { Grab } from '../seat/device-grabs';
import type { Seat } from '../seat/seat';
import type { InputWindow } from '../windows';

/** A menu's hold on a seat: it has the keyboard, and only its client has the pointer. */
export class PopupGrab {
  topmost: KeyboardFocus | null = null;
  private holder: { wlSeat: Ref; grabs: Grab[] } | null = null;

  constructor(private readonly seat: Seat) {}

  isHeldBy(client: ClientId): boolean {
    return this.holder?.wlSeat.clientId === client;
  }

  admits(surface: Ref): boolean {
    return !this.holder || this.isHeldBy(surface.clientId);
  }

  give(wlSeat: Ref, popup: Ref, windowId: number): void {
    const { context, keyboard, pointer } = this.seat;
    const window = context.windows.get(windowId);
    if (!window) return context.toSurface.popupGrabBroken(wlSeat);
    if (!this.isHeldBy(popup.clientId)) this.dismiss();
    this.topmost = { surface: popup, window };
    keyboard.refocus();
    this.holder ??= { wlSeat, grabs: this.grabDevices(window) };
    pointer.endImplicitGrab();
  }

  release(client: ClientId): void {
    if (!this.isHeldBy(client)) return;
    this.holder?.grabs.forEach((grab) => grab.release());
    this.holder = this.topmost = null;
    this.seat.keyboard.refocus();
    this.seat.pointer.update();
  }

  dismiss(): void {
    if (!this.holder) return;
    const { wlSeat } = this.holder;
    this.release(wlSeat.clientId);
    this.seat.context.toSurface.popupGrabBroken(wlSeat);
  }

  focusMoved(from: InputWindow | null, to: InputWindow | null): void {
    const toplevel = this.topmost?.window.scene?.toplevel;
    if (to ? to.id !== toplevel : from?.id === toplevel) this.dismiss();
  }

  /** The grabs are on the root window, so they outlast any one popup of a chain. */
  private grabDevices(popup: InputWindow): Grab[] {
    const { context, pointerGrabs, keyboardGrabs, keyFeed } = this.seat;
    const window = context.x.root;
    const grabs = [pointerGrabs.claim({ window, ownerEvents: true }, (granted) => granted || this.dismiss())];
    // Where keys come to us anyway, the window manager's shortcuts may as well go on working.
    if (keyFeed.focused?.id !== popup.scene?.toplevel) grabs.push(keyboardGrabs.claim({ window }));
    return grabs;
  }
}
