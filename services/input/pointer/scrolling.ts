import { WlPointerAxis, WlPointerAxisSource } from '#protocols/wayland';
import type { Seat } from '../seat/seat';
import type { Device } from '../x/devices';
import { XiType, type XiEvent } from '../x/xi-event';

/** Surface units for a notch, as libinput counts them. */
const notchDistance = 15;
const notch120 = 120;
const value120Since = 8;
/** Some drivers don't say when the fingers lift. */
const fingerRestMs = 200;

export function isWheelButton(button: number): boolean {
  return button >= 4 && button <= 7;
}

/**
 * X reports scrolling twice, as the change of an axis and as buttons 4 to 7, and marks the one
 * that it made up. Only the other is passed on.
 */
export class Scrolling {
  /** For each device, where its axes stood. X tells only the running total. */
  private readonly positions = new Map<number, number[]>();
  /** Whether an axis moved from an unknown position, so that the made-up button must stand in. */
  private missed = false;
  /** These are by `WlPointerAxis`: the notches of this event, and what older ones have left unsent. */
  private readonly notches = [0, 0];
  private readonly rest120 = [0, 0];
  private readonly restDiscrete = [0, 0];
  private readonly fingerAxes = new Set<WlPointerAxis>();
  private restTimer: NodeJS.Timeout | undefined;
  private time = 0;

  constructor(private readonly seat: Seat) {}

  setPositions(devices: readonly Device[]): void {
    this.positions.clear();
    this.missed = false;
    for (const { id, axes, scrollAxes } of devices) {
      if (scrollAxes.length > 0)
        this.positions.set(
          id,
          axes.map(({ value }) => value),
        );
    }
  }

  /** The axes have moved unseen while the pointer was over other programs' windows. */
  forgetPositions(): void {
    if (this.positions.size === 0) return;
    for (const positions of this.positions.values()) positions.fill(NaN);
    this.seat.context.xi.queryDevices((devices) =>
      this.setPositions(devices.filter(({ id }) => this.positions.has(id))),
    );
  }

  handleMotion(event: XiEvent): void {
    const positions = this.positions.get(event.source);
    const device = positions && this.seat.slaves.get(event.source);
    if (!device) return;
    let scrolled = false;
    for (const { number, horizontal, increment } of device.scrollAxes) {
      const position = event.axis(number);
      if (Number.isNaN(position)) continue;
      if (!scrolled) this.notches.fill(0);
      scrolled = true;
      this.missed = Number.isNaN(positions[number]);
      if (!this.missed) this.notches[Number(horizontal)] = (position - positions[number]) / increment;
      positions[number] = position;
    }
    if (scrolled && !event.artificial) this.send(event.time, device.kind === 'touchpad');
  }

  handleButton(event: XiEvent): void {
    if (event.type !== XiType.buttonPress || (event.artificial && !this.missed)) return;
    this.notches.fill(0);
    this.notches[Number(event.detail >= 6)] = event.detail % 2 === 0 ? -1 : 1;
    this.send(event.time, false);
  }

  /** Ends scrolling by fingers, which lets the client begin to coast. */
  stop(): void {
    if (this.fingerAxes.size === 0) return;
    clearTimeout(this.restTimer);
    for (const binding of this.seat.mouse.address()) {
      binding.sendAxisSource(WlPointerAxisSource.finger);
      for (const axis of this.fingerAxes) binding.sendAxisStop(this.time, axis);
    }
    this.fingerAxes.clear();
    this.seat.mouse.frame();
  }

  private send(time: number, byFingers: boolean): void {
    const { mouse } = this.seat;
    const still = this.notches.every((notches) => notches === 0);
    this.time = time;
    if (still || !byFingers) this.stop();
    if (still || mouse.client === undefined) return;
    const source = byFingers ? WlPointerAxisSource.finger : WlPointerAxisSource.wheel;
    for (const binding of mouse.address()) binding.sendAxisSource(source);
    for (const axis of [WlPointerAxis.verticalScroll, WlPointerAxis.horizontalScroll]) {
      const notches = this.notches[axis];
      if (notches === 0) continue;
      if (byFingers) this.awaitRest(axis);
      else this.sendSteps(axis, notches);
      for (const binding of mouse.address()) binding.sendAxis(time, axis, notches * notchDistance);
    }
    mouse.frame();
  }

  private sendSteps(axis: WlPointerAxis, notches: number): void {
    const exact120 = this.rest120[axis] + notches * notch120;
    const value120 = Math.round(exact120);
    this.rest120[axis] = exact120 - value120;
    const gathered = value120 + (this.restDiscrete[axis] * notches > 0 ? this.restDiscrete[axis] : 0);
    const discrete = Math.trunc(gathered / notch120);
    this.restDiscrete[axis] = gathered % notch120;
    for (const binding of this.seat.mouse.address()) {
      if (binding.version < value120Since) {
        if (discrete !== 0) binding.sendAxisDiscrete(axis, discrete);
      } else if (value120 !== 0) {
        binding.sendAxisValue120(axis, value120);
      }
    }
  }

  private awaitRest(axis: WlPointerAxis): void {
    this.fingerAxes.add(axis);
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => {
      this.time += fingerRestMs;
      this.stop();
    }, fingerRestMs);
  }
}
