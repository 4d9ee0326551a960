import type { Context } from '../context';
import type { Device } from '../x/devices';
import type { XiType } from '../x/xi-event';
import { keyEvents, type XInput } from '../x/xinput';
import { DeviceGrabs } from './device-grabs';

const corePointer = 2;

/** A seat as X sees it: a master pointer and its keyboard, with their physical devices and our grabs of them. */
export class MasterPair {
  readonly pointer: number;
  readonly keyboard: number;
  /** The physical pointing devices, by id. */
  readonly slaves = new Map<number, Device>();
  readonly pointerGrabs: DeviceGrabs;
  readonly keyboardGrabs: DeviceGrabs;
  readonly root: number;
  readonly xi: XInput;
  private readonly rawEvents = new Map<number, Map<XiType, Set<object>>>();

  constructor(
    { actor, x, xi }: Pick<Context, 'actor' | 'x' | 'xi'>,
    private readonly master: Device,
    buttonsAreDown: () => boolean,
  ) {
    this.pointer = master.id;
    this.keyboard = master.attachment;
    this.root = x.root;
    this.xi = xi;
    this.pointerGrabs = new DeviceGrabs({ actor, xi }, this.pointer, xi.pointerEvents, buttonsAreDown);
    this.keyboardGrabs = new DeviceGrabs({ actor, xi }, this.keyboard, keyEvents, () => false);
  }

  /** Whether X's core requests mean these devices. */
  get isCore(): boolean {
    return this.pointer === corePointer;
  }

  /** X reuses device ids at once, so they alone don't tell. */
  isOf({ id, attachment, name }: Device): boolean {
    return id === this.pointer && attachment === this.keyboard && name === this.master.name;
  }

  /** Raw events come from all over the screen, so we ask for them only while they are of use. */
  wantRawEvents(user: object, which: 'pointer' | 'keyboard', type: XiType, wanted: boolean): void {
    const device = this[which];
    const types = this.rawEvents.get(device) ?? new Map<XiType, Set<object>>();
    const users = types.get(type) ?? new Set();
    if (users.has(user) === wanted) return;
    if (wanted) users.add(user);
    else users.delete(user);
    this.rawEvents.set(device, types.set(type, users));
    this.xi.selectEvents(
      this.root,
      device,
      [...types].flatMap(([each, { size }]) => (size ? [each] : [])),
    );
  }
}
