export enum DeviceUse {
  masterPointer = 1,
  masterKeyboard,
  slavePointer,
  slaveKeyboard,
}

export interface Axis {
  readonly number: number;
  /** An atom. */
  readonly label: number;
  readonly min: number;
  readonly max: number;
  readonly value: number;
  readonly absolute: boolean;
}

export interface ScrollAxis {
  readonly number: number;
  readonly horizontal: boolean;
  /** The change that one notch makes. */
  readonly increment: number;
}

export interface Device {
  readonly id: number;
  readonly use: DeviceUse;
  /** A slave's master, or a master's pair. */
  readonly attachment: number;
  readonly name: string;
  readonly axes: Axis[];
  readonly scrollAxes: ScrollAxis[];
  kind: 'touchscreen' | 'touchpad' | 'other';
}

enum DeviceClass {
  valuator = 2,
  scroll = 3,
  touch = 8,
  gesture = 9,
}

const directTouch = 1;
const horizontalScroll = 2;

/** The enabled devices in a reply to XIQueryDevice. */
export function parseDevices(reply: Buffer): Device[] {
  const devices: Device[] = [];
  let at = 32;
  for (let left = reply.readUInt16LE(8); left > 0; left--) {
    const nameLength = reply.readUInt16LE(at + 8);
    const name = reply.toString('utf8', at + 12, at + 12 + nameLength);
    const device: Device = {
      id: reply.readUInt16LE(at),
      use: reply.readUInt16LE(at + 2),
      attachment: reply.readUInt16LE(at + 4),
      name,
      axes: [],
      scrollAxes: [],
      // Before XInput 2.4, libinput's touchpads have no class that tells them from mice.
      kind: /touch ?pad|track ?pad/i.test(name) ? 'touchpad' : 'other',
    };
    if (reply[at + 10]) devices.push(device);
    const classCount = reply.readUInt16LE(at + 6);
    at += 12 + ((nameLength + 3) & ~3);
    for (let index = 0; index < classCount; index++, at += reply.readUInt16LE(at + 2) * 4) {
      addClass(device, reply.subarray(at));
    }
  }
  return devices;
}

function addClass(device: Device, info: Buffer): void {
  const real = (at: number): number => info.readInt32LE(at) + info.readUInt32LE(at + 4) / 2 ** 32;
  const type: DeviceClass = info.readUInt16LE(0);
  const number = info.readUInt16LE(6);
  if (type === DeviceClass.valuator) {
    const label = info.readUInt32LE(8);
    device.axes.push({
      number,
      label,
      min: real(12),
      max: real(20),
      value: real(28),
      absolute: info[40] === 1,
    });
  } else if (type === DeviceClass.scroll && real(16) !== 0) {
    device.scrollAxes.push({ number, horizontal: info[8] === horizontalScroll, increment: real(16) });
  } else if (type === DeviceClass.touch) {
    device.kind = info[6] === directTouch ? 'touchscreen' : 'touchpad';
  } else if (type === DeviceClass.gesture) {
    device.kind = 'touchpad';
  }
}
