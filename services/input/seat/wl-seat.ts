import { WlSeat, WlSeatCapability, WlSeatError } from '#protocols/wayland';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { KeyboardBinding, type Keyboard } from '../keyboard/keyboard';
import { PointerBinding, type Mouse } from '../pointer/mouse';
import { TouchBinding, type Touch } from '../touch/touch';

/** Every master pair has XTEST's pointer and keyboard, so only touch comes and goes. */
const always = WlSeatCapability.pointer | WlSeatCapability.keyboard;

/** What a seat has, and the clients that are told. */
export class SeatCapabilities {
  readonly bindings = new Set<WlSeat>();
  current: number = always;

  /** A replacement can't know what the seat had before, perhaps on another display, and so assumes touch. */
  constructor(public everHadTouch: boolean) {}

  setTouch(present: boolean): void {
    this.everHadTouch ||= present;
    this.set(present ? always | WlSeatCapability.touch : always);
  }

  clear(): void {
    this.set(0);
  }

  private set(capabilities: number): void {
    if (capabilities === this.current) return;
    this.current = capabilities;
    for (const binding of this.bindings) binding.sendCapabilities(capabilities);
  }
}

export interface SeatDevices {
  readonly name: string;
  readonly capabilities: SeatCapabilities;
  readonly mouse: Mouse;
  readonly keyboard: Keyboard;
  readonly touch: Touch;
}

export class SeatBinding extends WlSeat {
  constructor(
    id: NewId,
    private readonly seat: SeatDevices,
  ) {
    super(id);
    seat.capabilities.bindings.add(this);
    this.sendName(seat.name);
    this.sendCapabilities(seat.capabilities.current);
  }

  getPointer(id: NewId): PointerBinding {
    return new PointerBinding(id, this.seat.mouse);
  }

  getKeyboard(id: NewId): KeyboardBinding {
    return new KeyboardBinding(id, this.seat.keyboard);
  }

  getTouch(id: NewId): TouchBinding {
    if (!this.seat.capabilities.everHadTouch) {
      throw new ProtocolError(this, WlSeatError.missingCapability, 'this seat has never had a touchscreen');
    }
    return new TouchBinding(id, this.seat.touch);
  }

  protected override cleanUp(): void {
    this.seat.capabilities.bindings.delete(this);
  }
}
