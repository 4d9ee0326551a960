import { ZwpRelativePointerManagerV1, ZwpRelativePointerV1 } from '#protocols/relative-pointer-v1';
import type { Point } from '#shared/geometry/rect';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { unwrapTime } from '#shared/x/server-clock';
import { ByClient } from '../by-client';
import type { MasterPair } from '../seat/master-pair';
import { XiType, type XiEvent } from '../x/xi-event';
import type { Mouse } from './mouse';

export class RelativePointerManager extends ZwpRelativePointerManagerV1 {
  constructor(
    id: NewId,
    private readonly motionOf: (pointer: Ref) => RelativeMotion,
  ) {
    super(id);
  }

  getRelativePointer(id: NewId, pointer: Ref): RelativePointer {
    return new RelativePointer(id, this.motionOf(pointer));
  }
}

class RelativePointer extends ZwpRelativePointerV1 {
  constructor(
    id: NewId,
    private readonly motion: RelativeMotion,
  ) {
    super(id);
    motion.bindings.add(this);
    motion.followFocus();
  }

  protected override cleanUp(): void {
    this.motion.bindings.delete(this);
    this.motion.followFocus();
  }
}

class Delta {
  x = 0;
  y = 0;
  unacceleratedX = 0;
  unacceleratedY = 0;

  set(x: number, y: number, unacceleratedX: number, unacceleratedY: number): void {
    this.x = x;
    this.y = y;
    this.unacceleratedX = unacceleratedX;
    this.unacceleratedY = unacceleratedY;
  }

  add(x: number, y: number, unacceleratedX = x, unacceleratedY = y): void {
    this.set(
      this.x + x,
      this.y + y,
      this.unacceleratedX + unacceleratedX,
      this.unacceleratedY + unacceleratedY,
    );
  }
}

/** How far the device moved, which goes on at the screen's edge. X sends that as a raw event before each motion. */
export class RelativeMotion {
  readonly bindings = new ByClient<RelativePointer>();
  private wanted = false;
  private readonly raw = new Delta();
  private hasRaw = false;
  private milliseconds = 0;
  private readonly unsent = new Delta();
  /** Where an absolute device last pointed, while a constraint keeps the pointer from following it. */
  private lastAbsolute: Point | null = null;

  constructor(
    private readonly devices: MasterPair,
    private readonly mouse: Mouse,
  ) {}

  followFocus(): void {
    this.wanted = this.bindings.of(this.mouse.client).length > 0;
    this.hasRaw &&= this.wanted;
    this.unsent.set(0, 0, 0, 0);
    this.devices.wantRawEvents(this, 'pointer', XiType.rawMotion, this.wanted);
  }

  handleRaw(event: XiEvent): void {
    const axis = (number: number, accelerated: boolean): number => event.rawAxis(number, accelerated) || 0;
    this.raw.set(axis(0, true), axis(1, true), axis(0, false), axis(1, false));
    this.hasRaw = this.wanted;
  }

  /** Takes a motion event while the pointer is still at `rootX`, `rootY`. */
  measure(event: XiEvent, rootX: number, rootY: number, constrained: boolean): void {
    if (!this.wanted) return;
    const { raw, hasRaw } = this;
    this.hasRaw = false;
    if (!constrained) this.lastAbsolute = null;
    if (hasRaw && !this.isAbsolute(event)) {
      this.unsent.add(raw.x, raw.y, raw.unacceleratedX, raw.unacceleratedY);
    } else if (hasRaw || !constrained) {
      // What comes without a raw event is a warp, and under a constraint that is our own.
      const from = this.lastAbsolute ?? { x: rootX, y: rootY };
      this.unsent.add(event.rootX - from.x, event.rootY - from.y);
      if (constrained) this.lastAbsolute = { x: event.rootX, y: event.rootY };
    }
  }

  send(time: number, scale: number): void {
    if (!this.wanted) return;
    const { x, y, unacceleratedX, unacceleratedY } = this.unsent;
    if (x === 0 && y === 0 && unacceleratedX === 0 && unacceleratedY === 0) return;
    const { mouse } = this;
    this.milliseconds = unwrapTime(time, this.milliseconds);
    const microseconds = this.milliseconds * 1000;
    const high = Math.floor(microseconds / 2 ** 32);
    mouse.address();
    for (const binding of this.bindings.of(mouse.client)) {
      binding.sendRelativeMotion(
        high,
        microseconds >>> 0,
        x / scale,
        y / scale,
        unacceleratedX,
        unacceleratedY,
      );
    }
    this.unsent.set(0, 0, 0, 0);
  }

  /** XTEST and VNC devices claim to be relative, but their raw values may be the position itself. */
  private isAbsolute(event: XiEvent): boolean {
    const isPosition = Math.abs(this.raw.x - event.rootX) < 1 && Math.abs(this.raw.y - event.rootY) < 1;
    return isPosition || (this.devices.slaves.get(event.source)?.axes[0]?.absolute ?? false);
  }
}
