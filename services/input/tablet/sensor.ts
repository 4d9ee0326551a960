import type { Axis } from '../x/devices';
import type { XiEvent } from '../x/xi-event';

const fullScale = 65535;
/** X's drivers span this many degrees to each side, whatever numbers they use for it. */
const mostTilt = 64;

/** One of a pen's axes, in the tablet protocol's units. */
export class Sensor {
  private value = 0;

  constructor(private readonly axis: Axis) {
    this.take(axis.value);
  }

  /** As a pressure or a distance. */
  get level(): number {
    const { min, max } = this.axis;
    return Math.round(((this.value - min) / (max - min)) * fullScale);
  }

  /** As a tilt. Upright is 0 in a signed range, even a lopsided one such as -64 to 63, or else the middle. */
  get degrees(): number {
    const { min, max } = this.axis;
    const upright = min < 0 && max > 0 ? 0 : (min + max) / 2;
    return ((this.value - upright) / Math.max(upright - min, max - upright)) * mostTilt;
  }

  /** Returns whether it changed. */
  read(event: XiEvent): boolean {
    const before = this.value;
    this.take(event.axis(this.axis.number));
    return this.value !== before;
  }

  private take(value: number): void {
    if (!Number.isNaN(value)) this.value = Math.min(Math.max(value, this.axis.min), this.axis.max);
  }
}
