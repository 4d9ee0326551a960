import { WlPointer, WlPointerButtonState } from '#protocols/wayland';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Ref } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { Seat } from '../seat/seat';
import type { Voice } from './voice';

enum EvdevButton {
  left = 0x110,
  right,
  middle,
  side,
}

/** X's buttons 4 to 7 are the wheel, and 8 is the first extra one. */
function evdevButton(button: number): number {
  return button < 8
    ? [EvdevButton.left, EvdevButton.middle, EvdevButton.right][button - 1]
    : EvdevButton.side + button - 8;
}

export class PointerBinding extends WlPointer {
  constructor(
    id: NewId,
    readonly seat: Seat,
  ) {
    super(id);
    seat.mouse.bindings.add(this);
    const { focus, voice, enterSerial, surfaceX, surfaceY } = seat.pointer;
    if (voice === seat.mouse && focus?.surface.clientId === this.clientId) {
      this.sendEnter(enterSerial, focus.surface, surfaceX, surfaceY);
      this.sendFrame();
    }
  }

  protected override cleanUp(): void {
    this.seat.mouse.bindings.delete(this);
  }
}

/** The pointer as `wl_pointer` tells of it. */
export class Mouse implements Voice {
  readonly bindings = new ByClient<PointerBinding>();
  /** The client that was entered and not left. */
  client: ClientId | undefined = undefined;
  /** The client that has had events since its last frame. */
  private unframed: ClientId | undefined = undefined;

  constructor(private readonly seat: Seat) {}

  get congested(): boolean {
    return this.bindings.of(this.client)[0]?.client.congested ?? false;
  }

  /** Who is to get an event now. A frame will follow. */
  address(): readonly PointerBinding[] {
    if (this.unframed !== this.client) this.frame();
    this.unframed = this.client;
    return this.bindings.of(this.client);
  }

  enter(serial: number, surface: Ref, x: number, y: number): void {
    this.client = surface.clientId;
    for (const binding of this.address()) binding.sendEnter(serial, surface, x, y);
  }

  leave(surface: Ref): void {
    const serial = this.seat.context.host.nextSerial();
    for (const binding of this.address()) binding.sendLeave(serial, surface);
    this.client = undefined;
  }

  motion(time: number, x: number, y: number): void {
    for (const binding of this.address()) binding.sendMotion(time, x, y);
  }

  button(serial: number, time: number, button: number, pressed: boolean): void {
    const state = pressed ? WlPointerButtonState.pressed : WlPointerButtonState.released;
    for (const binding of this.address()) binding.sendButton(serial, time, evdevButton(button), state);
  }

  frame(): void {
    for (const binding of this.bindings.of(this.unframed)) binding.sendFrame();
    this.unframed = undefined;
  }
}
