import {
  ZwpPointerGestureHoldV1,
  ZwpPointerGesturePinchV1,
  ZwpPointerGestureSwipeV1,
  ZwpPointerGesturesV1,
} from '#protocols/pointer-gestures-v1';
import type { NewId } from '#shared/wayland/resource';
import { ByClient } from '../by-client';
import type { Seat } from '../seat/seat';
import { XiType, type XiEvent } from '../x/xi-event';
import type { PointerBinding } from './mouse';

export class PointerGestures extends ZwpPointerGesturesV1 {
  getSwipeGesture(id: NewId, { seat }: PointerBinding): Swipe {
    return new Swipe(id, seat.gestures.swipes);
  }

  getPinchGesture(id: NewId, { seat }: PointerBinding): Pinch {
    return new Pinch(id, seat.gestures.pinches);
  }

  getHoldGesture(id: NewId): Hold {
    return new Hold(id);
  }
}

class Swipe extends ZwpPointerGestureSwipeV1 {
  constructor(
    id: NewId,
    private readonly group: ByClient<Swipe>,
  ) {
    super(id);
    group.add(this);
  }

  update(event: XiEvent, scale: number): void {
    this.sendUpdate(event.time, event.gestureDx / scale, event.gestureDy / scale);
  }

  protected override cleanUp(): void {
    this.group.delete(this);
  }
}

class Pinch extends ZwpPointerGesturePinchV1 {
  constructor(
    id: NewId,
    private readonly group: ByClient<Pinch>,
  ) {
    super(id);
    group.add(this);
  }

  update(event: XiEvent, scale: number): void {
    this.sendUpdate(
      event.time,
      event.gestureDx / scale,
      event.gestureDy / scale,
      event.pinchScale,
      event.pinchRotation,
    );
  }

  protected override cleanUp(): void {
    this.group.delete(this);
  }
}

/** X doesn't report resting fingers, so this is like a touchpad that can't sense them. */
class Hold extends ZwpPointerGestureHoldV1 {}

/** Touchpad gestures, for the surface that the pointer was on when they began. */
export class Gestures {
  readonly swipes = new ByClient<Swipe>();
  readonly pinches = new ByClient<Pinch>();
  private begun: readonly (Swipe | Pinch)[] = [];

  constructor(private readonly seat: Seat) {}

  handle(event: XiEvent): void {
    const { focus } = this.seat.pointer;
    if (!focus) return;
    if (event.type === XiType.pinchBegin || event.type === XiType.swipeBegin) {
      const { clientId } = focus.surface;
      this.cancel(event.time);
      this.begun = [...(event.type === XiType.pinchBegin ? this.pinches : this.swipes).of(clientId)];
      const serial = this.seat.serials.issue(clientId, event.time);
      for (const gesture of this.begun) gesture.sendBegin(serial, event.time, focus.surface, event.detail);
    } else if (event.type === XiType.pinchUpdate || event.type === XiType.swipeUpdate) {
      for (const gesture of this.begun) gesture.update(event, focus.scale);
    } else if (event.type === XiType.pinchEnd || event.type === XiType.swipeEnd) {
      this.end(event.time, event.gestureCancelled);
    }
  }

  cancel(time: number): void {
    this.end(time, true);
  }

  private end(time: number, cancelled: boolean): void {
    for (const gesture of this.begun)
      gesture.sendEnd(this.seat.context.host.nextSerial(), time, Number(cancelled));
    this.begun = [];
  }
}
