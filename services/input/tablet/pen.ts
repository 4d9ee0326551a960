import {
  ZwpTabletToolV2,
  ZwpTabletToolV2ButtonState,
  ZwpTabletToolV2Capability,
  ZwpTabletToolV2Type,
  ZwpTabletV2,
  type ZwpTabletSeatV2,
} from '#protocols/tablet-v2';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { Context } from '../context';
import type { PointerEvents } from '../pointer/mouse';
import type { SerialLog } from '../seat/serial-log';
import type { Device } from '../x/devices';
import type { XiEvent } from '../x/xi-event';
import { Sensor } from './sensor';

const tip = 1;
/** evdev's BTN_STYLUS, BTN_STYLUS2 and BTN_STYLUS3, by X's button. */
const barrelButtons: Readonly<Record<number, number | undefined>> = { 2: 0x14b, 3: 0x14c, 8: 0x149 };

export interface TabletContext extends Pick<Context, 'atoms'> {
  readonly serials: SerialLog;
  readonly seatId: number;
}

class TabletBinding extends ZwpTabletV2 {}

export class ToolBinding extends ZwpTabletToolV2 {
  constructor(
    id: NewId,
    readonly seatId: number,
    readonly tablet: TabletBinding,
    private readonly group: ByClient<ToolBinding>,
  ) {
    super(id);
    group.add(this);
  }

  protected override cleanUp(): void {
    this.group.delete(this);
  }
}

/**
 * An X device that is a pen or an eraser, shown as a tablet with one tool. XInput 2 has no proximity
 * events, so the tool is near from when it moves the pointer until that leaves or another device moves it.
 */
export class Pen implements PointerEvents {
  readonly name: string;
  readonly tools = new ByClient<ToolBinding>();
  private readonly serials: SerialLog;
  private readonly seatId: number;
  private readonly pressure: Sensor | undefined;
  private readonly distance: Sensor | undefined;
  private readonly tiltX: Sensor | undefined;
  private readonly tiltY: Sensor | undefined;
  private readonly buttonsDown = new Set<number>();
  private near: readonly ToolBinding[] = [];
  private axesChanged = false;
  private unframed = false;
  private time = 0;

  constructor({ atoms, serials, seatId }: TabletContext, device: Device) {
    this.serials = serials;
    this.seatId = seatId;
    const sensor = (atom: number): Sensor | undefined => {
      const axis = device.axes.find(({ label, min, max }) => label === atom && max > min);
      return axis && new Sensor(axis);
    };
    this.name = device.name;
    this.pressure = sensor(atoms['Abs Pressure']);
    this.distance = sensor(atoms['Abs Distance']);
    this.tiltX = sensor(atoms['Abs Tilt X']);
    this.tiltY = sensor(atoms['Abs Tilt Y']);
  }

  get congested(): boolean {
    return this.near[0]?.client.congested ?? false;
  }

  announce(binding: ZwpTabletSeatV2): void {
    const tablet = new TabletBinding(binding.childId());
    binding.sendTabletAdded(tablet);
    tablet.sendName(this.name);
    tablet.sendDone();
    const tool = new ToolBinding(binding.childId(), this.seatId, tablet, this.tools);
    binding.sendToolAdded(tool);
    tool.sendType(/eraser/i.test(this.name) ? ZwpTabletToolV2Type.eraser : ZwpTabletToolV2Type.pen);
    if (this.pressure) tool.sendCapability(ZwpTabletToolV2Capability.pressure);
    if (this.distance) tool.sendCapability(ZwpTabletToolV2Capability.distance);
    if (this.tiltX && this.tiltY) tool.sendCapability(ZwpTabletToolV2Capability.tilt);
    tool.sendDone();
  }

  remove(): void {
    for (const tool of this.tools.all()) {
      tool.sendRemoved();
      tool.tablet.sendRemoved();
    }
  }

  readAxes(event: XiEvent): void {
    for (const sensor of [this.pressure, this.distance, this.tiltX, this.tiltY]) {
      if (sensor?.read(event)) this.axesChanged = true;
    }
  }

  enter(serial: number, surface: Ref, x: number, y: number): void {
    this.near = this.tools.of(surface.clientId).filter(({ tablet }) => tablet.alive);
    for (const tool of this.near) tool.sendProximityIn(serial, tool.tablet, surface);
    this.axesChanged = true;
    this.motion(this.time, x, y);
  }

  leave(): void {
    for (const button of this.buttonsDown) this.button(this.serials.nextSerial(), this.time, button, false);
    for (const tool of this.near) {
      tool.sendProximityOut();
      tool.sendFrame(this.time);
    }
    this.near = [];
  }

  motion(_time: number, x: number, y: number): void {
    for (const tool of this.near) tool.sendMotion(x, y);
    this.unframed = true;
  }

  button(serial: number, _time: number, button: number, pressed: boolean): void {
    const code = barrelButtons[button];
    const state = pressed ? ZwpTabletToolV2ButtonState.pressed : ZwpTabletToolV2ButtonState.released;
    if (pressed) this.buttonsDown.add(button);
    else if (!this.buttonsDown.delete(button)) return;
    for (const tool of this.near) {
      if (code) tool.sendButton(serial, code, state);
      else if (button === tip && pressed) tool.sendDown(serial);
      else if (button === tip) tool.sendUp();
    }
    this.unframed = true;
  }

  frame(time: number): void {
    this.time = time;
    for (const tool of this.near) {
      if (this.axesChanged) this.sendAxes(tool);
      if (this.axesChanged || this.unframed) tool.sendFrame(time);
    }
    this.axesChanged = this.unframed = false;
  }

  private sendAxes(tool: ToolBinding): void {
    if (this.pressure) tool.sendPressure(this.pressure.level);
    if (this.distance) tool.sendDistance(this.distance.level);
    if (this.tiltX && this.tiltY) tool.sendTilt(this.tiltX.degrees, this.tiltY.degrees);
  }
}
