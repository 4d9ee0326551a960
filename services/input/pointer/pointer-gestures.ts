import {
  ZwpPointerGestureHoldV1,
  ZwpPointerGesturePinchV1,
  ZwpPointerGestureSwipeV1,
  ZwpPointerGesturesV1,
} from '#protocols/pointer-gestures-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { SerialLog } from '../seat/serial-log';
import type { Placement } from '../windows';
import { XiType, type XiEvent } from '../x/xi-event';

export class PointerGestures extends ZwpPointerGesturesV1 {
  constructor(
    id: NewId,
    private readonly gesturesOf: (pointer: Ref) => Gestures,
  ) {
    super(id);
  }

  getSwipeGesture(id: NewId, pointer: Ref): Swipe {
    return new Swipe(id, this.gesturesOf(pointer).swipes);
  }

  getPinchGesture(id: NewId, pointer: Ref): Pinch {
    return new Pinch(id, this.gesturesOf(pointer).pinches);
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

  constructor(private readonly serials: SerialLog) {}

  handle(event: XiEvent, focus: Placement | null): void {
    if (!focus) return;
    if (event.type === XiType.pinchBegin || event.type === XiType.swipeBegin) {
      const { clientId } = focus.surface;
      this.cancel(event.time);
      this.begun = [...(event.type === XiType.pinchBegin ? this.pinches : this.swipes).of(clientId)];
      const serial = this.serials.issue(clientId, event.time);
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
    for (const gesture of this.begun) gesture.sendEnd(this.serials.nextSerial(), time, Number(cancelled));
    this.begun = [];
  }
}
