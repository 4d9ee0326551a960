import {
  WlPointerAxis,
  WlPointerAxisRelativeDirection as Direction,
  WlPointerAxisSource,
} from '#protocols/wayland';
import type { Context } from '../context';
import type { MasterPair } from '../seat/master-pair';
import type { Device } from '../x/devices';
import { XiType, type XiEvent } from '../x/xi-event';
import type { Mouse, PointerBinding } from './mouse';
import { notch120, Wheel, type Turn } from './wheel';

/** Surface units for a notch, as libinput counts them. */
const notchDistance = 15;
const discreteSince = 5;
const value120Since = 8;
/** Some drivers don't say when the fingers lift. */
const fingerRestMs = 200;
const bothAxes = [WlPointerAxis.verticalScroll, WlPointerAxis.horizontalScroll];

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
  /** How far this event scrolls. Both lists are by `WlPointerAxis`. */
  private readonly notches = [0, 0];
  private readonly wheels = [new Wheel(), new Wheel()];
  private readonly fingerAxes = new Set<WlPointerAxis>();
  /** The devices that are set to "natural" scrolling, where the content follows the fingers. */
  private readonly inverted = new Set<number>();
  private restTimer: NodeJS.Timeout | undefined;
  private time = 0;

  constructor(
    private readonly devices: MasterPair,
    private readonly mouse: Mouse,
    private readonly atoms: Context['atoms'],
  ) {}

  readDirection(device: number): void {
    if (!this.devices.slaves.has(device)) return;
    this.devices.xi.queryFlag(device, this.atoms['libinput Natural Scrolling Enabled'], (on) => {
      if (on) this.inverted.add(device);
      else this.inverted.delete(device);
    });
  }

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
    this.devices.xi.queryDevices((devices) =>
      this.setPositions(devices.filter(({ id }) => this.positions.has(id))),
    );
  }

  handleMotion(event: XiEvent): void {
    const positions = this.positions.get(event.source);
    const device = positions && this.devices.slaves.get(event.source);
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
    if (scrolled && !event.artificial) this.send(event, device.kind === 'touchpad');
  }

  handleButton(event: XiEvent): void {
    if (event.type !== XiType.buttonPress || (event.artificial && !this.missed)) return;
    this.notches.fill(0);
    this.notches[Number(event.detail >= 6)] = event.detail % 2 === 0 ? -1 : 1;
    this.send(event, false);
  }

  /** Ends scrolling by fingers, which lets the client begin to coast. */
  stop(): void {
    if (this.fingerAxes.size === 0) return;
    clearTimeout(this.restTimer);
    for (const binding of this.mouse.address()) {
      binding.sendAxisSource(WlPointerAxisSource.finger);
      for (const axis of this.fingerAxes) binding.sendAxisStop(this.time, axis);
    }
    this.fingerAxes.clear();
    this.mouse.frame();
  }

  private send({ time, source }: XiEvent, byFingers: boolean): void {
    const { mouse } = this;
    const still = this.notches.every((notches) => notches === 0);
    this.time = time;
    if (still || !byFingers) this.stop();
    if (still || mouse.client === undefined) return;
    const direction = this.inverted.has(source) ? Direction.inverted : Direction.identical;
    if (byFingers) return this.sendFingers(direction);
    const turns = this.wheels.map((wheel, axis) => wheel.turn(this.notches[axis]));
    mouse.frame();
    for (const binding of mouse.bindings.of(mouse.client)) sendTurns(binding, time, turns, direction);
  }

  private sendFingers(direction: Direction): void {
    const { mouse } = this;
    for (const binding of mouse.address()) binding.sendAxisSource(WlPointerAxisSource.finger);
    for (const axis of bothAxes) {
      const distance = this.notches[axis] * notchDistance;
      if (distance === 0) continue;
      this.awaitRest(axis);
      for (const binding of mouse.address()) {
        binding.sendAxisRelativeDirection(axis, direction);
        binding.sendAxis(this.time, axis, distance);
      }
    }
    mouse.frame();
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

/** A client that knows `axis_discrete` adds up the frames with and without one, so it gets whole notches only. */
function sendTurns(
  binding: PointerBinding,
  time: number,
  turns: readonly Turn[],
  direction: Direction,
): void {
  const stepped = binding.version >= discreteSince && binding.version < value120Since;
  const amounts = turns.map(({ value120, wholeNotches }) => (stepped ? wholeNotches * notch120 : value120));
  if (amounts.every((amount) => amount === 0)) return;
  binding.sendAxisSource(WlPointerAxisSource.wheel);
  for (const axis of bothAxes) {
    const notches = amounts[axis] / notch120;
    if (notches === 0) continue;
    if (stepped) binding.sendAxisDiscrete(axis, notches);
    else binding.sendAxisValue120(axis, amounts[axis]);
    binding.sendAxisRelativeDirection(axis, direction);
    binding.sendAxis(time, axis, notches * notchDistance);
  }
  binding.sendFrame();
}
