import type { ClientId, Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { SeatFocus } from '../keyboard/seat-focus';
import type { Pointer } from '../pointer/pointer';
import type { Grab } from '../seat/device-grabs';
import type { MasterPair } from '../seat/master-pair';
import type { InputGrab } from '../seat/press';
import type { UserActions } from '../seat/user-actions';
import type { InputWindow } from '../windows';

/** A menu's hold on a seat: it has the keyboard, and only its client has the pointer. */
export class PopupGrab implements InputGrab {
  private holder: { wlSeat: Ref; grabs: Grab[] } | null = null;

  constructor(
    private readonly context: Pick<Context, 'windows' | 'toSurface'>,
    private readonly devices: MasterPair,
    private readonly pointer: Pointer,
    private readonly focus: SeatFocus,
    private readonly actions: UserActions,
  ) {
    focus.moved.listen((from, to) => this.focusMoved(from, to));
  }

  isHeldBy(client: ClientId): boolean {
    return this.holder?.wlSeat.clientId === client;
  }

  admits(surface: Ref): boolean {
    return !this.holder || this.isHeldBy(surface.clientId);
  }

  give(wlSeat: Ref, popup: Ref, windowId: number): void {
    const { context, pointer } = this;
    const window = context.windows.get(windowId);
    if (!window) return context.toSurface.popupGrabBroken(wlSeat);
    if (!this.isHeldBy(popup.clientId)) this.breakOff();
    this.focus.setHolder('popup', { surface: popup, window });
    this.holder ??= { wlSeat, grabs: this.grabDevices(window) };
    pointer.endImplicitGrab();
  }

  release(client: ClientId): void {
    if (!this.isHeldBy(client)) return;
    this.holder?.grabs.forEach((grab) => grab.release());
    this.holder = null;
    this.focus.setHolder('popup', null);
    this.pointer.update();
  }

  /** The action that opened the menu doesn't serve to open it again. */
  dismiss(): void {
    if (this.holder) this.actions.forget();
    this.breakOff();
  }

  private breakOff(): void {
    if (!this.holder) return;
    const { wlSeat } = this.holder;
    this.release(wlSeat.clientId);
    this.context.toSurface.popupGrabBroken(wlSeat);
  }

  private focusMoved(from: InputWindow | null, to: InputWindow | null): void {
    const toplevel = this.focus.holder('popup')?.window.scene?.toplevel;
    if (to ? to.id !== toplevel : from?.id === toplevel) this.dismiss();
  }

  /** The grabs are on the root window, so they outlast any one popup of a chain. */
  private grabDevices(popup: InputWindow): Grab[] {
    const { pointerGrabs, keyboardGrabs, root: window } = this.devices;
    const grabs = [pointerGrabs.claim({ window, ownerEvents: true }, (granted) => granted || this.dismiss())];
    // Where keys come to us anyway, the window manager's shortcuts may as well go on working.
    if (this.focus.focused?.id !== popup.scene?.toplevel) grabs.push(keyboardGrabs.claim({ window }));
    return grabs;
  }
}
