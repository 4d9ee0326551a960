import { WlPointer, WlPointerButtonState } from '#protocols/wayland';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Ref } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { SerialLog } from '../seat/serial-log';

/** How the X pointer speaks to a client: as a `wl_pointer`, or as a tablet tool. Positions are the surface's. */
export interface PointerEvents {
  /** Whether the entered client has stopped reading. */
  readonly congested: boolean;
  enter(serial: number, surface: Ref, x: number, y: number): void;
  leave(surface: Ref): void;
  motion(time: number, x: number, y: number): void;
  /** `button` is X's number. */
  button(serial: number, time: number, button: number, pressed: boolean): void;
  /** Ends the group of events, if there were any. */
  frame(time: number): void;
}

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
    private readonly mouse: Mouse,
  ) {
    super(id);
    mouse.welcome(this);
  }

  protected override cleanUp(): void {
    this.mouse.bindings.delete(this);
  }
}

/** The pointer as `wl_pointer` tells of it. */
export class Mouse implements PointerEvents {
  readonly bindings = new ByClient<PointerBinding>();
  /** The client that was entered and not left. */
  client: ClientId | undefined = undefined;
  /** The client that has had events since its last frame. */
  private unframed: ClientId | undefined = undefined;

  /** The last `enter`, with the last position, for a `wl_pointer` that is made afterwards. */
  private entered: { readonly serial: number; readonly surface: Ref; x: number; y: number } | null = null;

  constructor(private readonly serials: SerialLog) {}

  welcome(binding: PointerBinding): void {
    const { entered } = this;
    this.bindings.add(binding);
    if (entered?.surface.clientId !== binding.clientId) return;
    binding.sendEnter(entered.serial, entered.surface, entered.x, entered.y);
    binding.sendFrame();
  }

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
    this.entered = { serial, surface, x, y };
    for (const binding of this.address()) binding.sendEnter(serial, surface, x, y);
  }

  leave(surface: Ref): void {
    const serial = this.serials.nextSerial();
    for (const binding of this.address()) binding.sendLeave(serial, surface);
    this.client = undefined;
    this.entered = null;
  }

  motion(time: number, x: number, y: number): void {
    if (this.entered) {
      this.entered.x = x;
      this.entered.y = y;
    }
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
