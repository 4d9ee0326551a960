import {
  align,
  bool,
  bytes,
  card16,
  card32,
  card8,
  decoder,
  fixed32,
  list,
  pad,
  struct,
  text,
  type Values,
} from '#shared/x/layout';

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
const absoluteMode = 1;

const classHeaderBytes = 6;
const classInfo = struct({
  type: card16,
  words: card16,
  _source: card16,
  body: bytes(({ words }) => words * 4 - classHeaderBytes),
});
const valuatorClass = decoder({
  number: card16,
  label: card32,
  min: fixed32,
  max: fixed32,
  value: fixed32,
  _resolution: card32,
  mode: card8,
});
const scrollClass = decoder({ number: card16, direction: card16, _flags: pad(6), increment: fixed32 });
const touchClass = decoder({ mode: card8 });

/** One device in the reply to XIQueryDevice. */
export const deviceInfo = {
  id: card16,
  use: card16,
  attachment: card16,
  classCount: card16,
  nameLength: card16,
  enabled: bool,
  _: pad(1),
  name: text('nameLength'),
  _name: align,
  classes: list(classInfo, 'classCount'),
};

export function deviceOf({ id, use, attachment, name, classes }: Values<typeof deviceInfo>): Device {
  // Before XInput 2.4, libinput's touchpads have no class that tells them from mice.
  const kind = /touch ?pad|track ?pad/i.test(name) ? 'touchpad' : 'other';
  const device: Device = { id, use, attachment, name, axes: [], scrollAxes: [], kind };
  for (const { type, body } of classes) addClass(device, type, body);
  return device;
}

function addClass(device: Device, type: DeviceClass, body: Buffer): void {
  if (type === DeviceClass.valuator) {
    const { mode, ...axis } = valuatorClass(body);
    device.axes.push({ ...axis, absolute: mode === absoluteMode });
  } else if (type === DeviceClass.scroll) {
    const { number, direction, increment } = scrollClass(body);
    if (increment !== 0)
      device.scrollAxes.push({ number, horizontal: direction === horizontalScroll, increment });
  } else if (type === DeviceClass.touch) {
    device.kind = touchClass(body).mode === directTouch ? 'touchscreen' : 'touchpad';
  } else if (type === DeviceClass.gesture) {
    device.kind = 'touchpad';
  }
}
