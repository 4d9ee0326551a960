import { WlPointerAxis, WlPointerAxisSource } from '#protocols/wayland';
import {
  ZwlrVirtualPointerManagerV1,
  ZwlrVirtualPointerV1,
  ZwlrVirtualPointerV1Error,
} from '#protocols/wlr-virtual-pointer-v1';
import { boundRects, clamp } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import { Quota } from '#shared/wayland/quota';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Ref } from '#shared/wire/ref';
import { limits } from '../limits';
import type { Outputs } from '../outputs';
import type { InputQueues } from './input-queues';
import type { XTest } from './xtest';

const firstButton = 0x110;
/** By evdev's order from `BTN_LEFT`. X's 4 to 7 are the wheel. */
const xButtons = [1, 3, 2, 8, 9, 10, 11, 12];
/** Surface units for a notch, as libinput counts them. */
const notchDistance = 15;
const quota = new Quota(limits.virtualDevices, 'virtual pointers');

class VirtualPointer extends ZwlrVirtualPointerV1 {
  private readonly actions: (() => void)[] = [];
  private readonly buttonsDown = new Set<number>();
  /** What X, which takes whole pixels and notches, has not been given yet. */
  private readonly rest = { x: 0, y: 0 };
  private readonly notches = [0, 0];
  /** This frame's scrolling, by `WlPointerAxis`. A count of steps overrules a distance. */
  private scrolls: { distance: number; steps: number | null }[] = [];

  constructor(
    id: NewId,
    private readonly xtest: XTest,
    private readonly queues: InputQueues,
    private readonly outputs: Outputs,
    private readonly output: Ref | null,
  ) {
    super(id);
    quota.charge(this.client, 1);
  }

  motion(_time: number, dx: number, dy: number): void {
    const { rest, outputs } = this;
    const whole = (axis: 'x' | 'y', distance: number): number => {
      const pixels = rest[axis] + distance * outputs.scaleOf(this.output);
      rest[axis] = pixels % 1;
      return Math.trunc(pixels);
    };
    const step = { x: whole('x', dx), y: whole('y', dy) };
    this.atFrame(() => this.xtest.move(step, true));
  }

  motionAbsolute(_time: number, x: number, y: number, xExtent: number, yExtent: number): void {
    const { outputs } = this;
    if (xExtent === 0 || yExtent === 0) return;
    const area =
      outputs.placeOf(this.output)?.area ?? outputs.places.map(({ area }) => area).reduce(boundRects);
    const along = (value: number, extent: number, length: number): number =>
      Math.min(Math.floor((value * length) / extent), length - 1);
    const point = { x: area.x + along(x, xExtent, area.width), y: area.y + along(y, yExtent, area.height) };
    this.atFrame(() => this.xtest.move(point, false));
  }

  button(_time: number, code: number, state: number): void {
    const button = xButtons[code - firstButton] as number | undefined;
    if (button) this.atFrame(() => this.setButton(button, state !== 0));
  }

  axis(_time: number, axis: number, distance: number): void {
    this.scrollOf(axis).distance += distance;
  }

  axisDiscrete(_time: number, axis: number, _distance: number, steps: number): void {
    const scroll = this.scrollOf(axis);
    scroll.steps = (scroll.steps ?? 0) + steps;
  }

  axisStop(_time: number, axis: number): void {
    this.scrollOf(axis);
    this.notches[axis] = 0;
  }

  /** XTEST has only a wheel. */
  axisSource(source: number): void {
    if (!(source in WlPointerAxisSource))
      throw new ProtocolError(
        this,
        ZwlrVirtualPointerV1Error.invalidAxisSource,
        `there is no axis source ${source}`,
      );
  }

  frame(): void {
    const [actions, scrolls] = [this.actions.splice(0), this.scrolls];
    this.scrolls = [];
    this.queues.runInOrder(this.client, () => {
      if (this.queues.hasGone(this.client)) return;
      for (const action of actions) action();
      scrolls.forEach(({ distance, steps }, axis) => this.turnWheel(axis, steps ?? distance / notchDistance));
      this.xtest.catchUp();
    });
  }

  protected override cleanUp(): void {
    this.queues.runInOrder(this.client, () =>
      this.buttonsDown.forEach((button) => this.setButton(button, false)),
    );
    quota.charge(this.client, -1);
  }

  private atFrame(action: () => void): void {
    if (this.actions.push(action) >= limits.pointerActions) this.frame();
  }

  private setButton(button: number, down: boolean): void {
    if (down === this.buttonsDown.has(button)) return;
    if (down) this.buttonsDown.add(button);
    else this.buttonsDown.delete(button);
    this.xtest.hold('button', button, down);
  }

  private scrollOf(axis: number): VirtualPointer['scrolls'][number] {
    if (axis in WlPointerAxis) return (this.scrolls[axis] ??= { distance: 0, steps: null });
    throw new ProtocolError(this, ZwlrVirtualPointerV1Error.invalidAxis, `there is no axis ${axis}`);
  }

  private turnWheel(axis: number, amount: number): void {
    const total = clamp(this.notches[axis] + amount, -limits.wheelNotches, limits.wheelNotches);
    const button = 4 + 2 * axis + Number(total > 0);
    this.notches[axis] = total % 1;
    for (let left = Math.abs(total); left >= 1; left--)
      for (const down of [true, false]) this.xtest.hold('button', button, down);
  }
}

export function offerVirtualPointer(
  host: WaylandHost,
  xtest: XTest,
  queues: InputQueues,
  outputs: Outputs,
): void {
  class Manager extends ZwlrVirtualPointerManagerV1 {
    createVirtualPointer(_seat: Ref | null, id: NewId): VirtualPointer {
      return new VirtualPointer(id, xtest, queues, outputs, null);
    }

    createVirtualPointerWithOutput(_seat: Ref | null, output: Ref | null, id: NewId): VirtualPointer {
      return new VirtualPointer(id, xtest, queues, outputs, output);
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
