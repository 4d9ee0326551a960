import type { Point, Rect } from '#shared/geometry/rect';

/** The one event that has no sequence number. It is only read raw. */
export const keymapNotify = 11;

export enum EventMask {
  none = 0,
  buttonPress = 1 << 2,
  buttonRelease = 1 << 3,
  enterWindow = 1 << 4,
  pointerMotion = 1 << 6,
  keymapState = 1 << 14,
  exposure = 1 << 15,
  visibilityChange = 1 << 16,
  structureNotify = 1 << 17,
  substructureNotify = 1 << 19,
  substructureRedirect = 1 << 20,
  focusChange = 1 << 21,
  propertyChange = 1 << 22,
}

/** Why the focus or the pointer crossed. The passive ones are XInput 2's. */
export enum NotifyMode {
  normal,
  grab,
  ungrab,
  whileGrabbed,
  passiveGrab,
  passiveUngrab,
}

/** How the window relates to the other end of a crossing. */
export enum NotifyDetail {
  ancestor,
  virtual,
  inferior,
  nonlinear,
  nonlinearVirtual,
  pointer,
  pointerRoot,
  none,
}

interface Focus {
  window: number;
  mode: NotifyMode;
  detail: NotifyDetail;
}

/** `event` is the window that we listen on: `window` itself, or its parent. */
interface Structure {
  event: number;
  window: number;
}

interface Conversion {
  time: number;
  requestor: number;
  selection: number;
  target: number;
  property: number;
}

/** `detail` is the keycode or the button. */
interface Device {
  detail: number;
  root: Point;
}

interface EventFields {
  KeyPress: Device;
  ButtonPress: Device;
  ButtonRelease: Device;
  MotionNotify: Device;
  EnterNotify: { window: number; time: number };
  FocusIn: Focus;
  FocusOut: Focus;
  Expose: Rect & { window: number; count: number };
  VisibilityNotify: { window: number; fullyObscured: boolean };
  DestroyNotify: Structure;
  UnmapNotify: Structure;
  MapNotify: Structure;
  ReparentNotify: Structure & { parent: number; x: number; y: number };
  ConfigureNotify: Structure & Rect & { borderWidth: number };
  PropertyNotify: { window: number; atom: number; time: number; deleted: boolean };
  SelectionClear: { time: number; owner: number; selection: number };
  SelectionRequest: Conversion & { owner: number };
  SelectionNotify: Conversion;
  /** `data` is five 32-bit words, whatever the format. */
  ClientMessage: { window: number; messageType: number; format: number; data: number[] };
}

export type XEventType = keyof EventFields;

/** A core event. It is `synthetic` if a client sent it. */
export type XEvent<Type extends XEventType = XEventType> = {
  [Name in Type]: Readonly<{ type: Name; synthetic: boolean } & EventFields[Name]>;
}[Type];

type Decoder<Fields> = (event: Buffer) => Fields;

const word = (event: Buffer, index: number): number => event.readUInt32LE(index * 4);

const device: Decoder<Device> = (event) => ({
  detail: event[1],
  root: { x: event.readInt16LE(20), y: event.readInt16LE(22) },
});
const focus: Decoder<Focus> = (event) => ({ window: word(event, 1), mode: event[8], detail: event[1] });
const structure: Decoder<Structure> = (event) => ({ event: word(event, 1), window: word(event, 2) });

export const rectAt = (event: Buffer, at: number): Rect => ({
  x: event.readInt16LE(at),
  y: event.readInt16LE(at + 2),
  width: event.readUInt16LE(at + 4),
  height: event.readUInt16LE(at + 6),
});

const conversionAt = (event: Buffer, index: number): Conversion => ({
  time: word(event, 1),
  requestor: word(event, index),
  selection: word(event, index + 1),
  target: word(event, index + 2),
  property: word(event, index + 3),
});

/** Each event's code and decoder. */
export const coreEvents: { readonly [Type in XEventType]: [number, Decoder<EventFields[Type]>] } = {
  KeyPress: [2, device],
  ButtonPress: [4, device],
  ButtonRelease: [5, device],
  MotionNotify: [6, device],
  EnterNotify: [7, (event) => ({ window: word(event, 3), time: word(event, 1) })],
  FocusIn: [9, focus],
  FocusOut: [10, focus],
  Expose: [12, (event) => ({ window: word(event, 1), ...rectAt(event, 8), count: event.readUInt16LE(16) })],
  VisibilityNotify: [15, (event) => ({ window: word(event, 1), fullyObscured: event[8] === 2 })],
  DestroyNotify: [17, structure],
  UnmapNotify: [18, structure],
  MapNotify: [19, structure],
  ReparentNotify: [
    21,
    (event) => ({
      ...structure(event),
      parent: word(event, 3),
      x: event.readInt16LE(16),
      y: event.readInt16LE(18),
    }),
  ],
  ConfigureNotify: [
    22,
    (event) => ({ ...structure(event), ...rectAt(event, 16), borderWidth: event.readUInt16LE(24) }),
  ],
  PropertyNotify: [
    28,
    (event) => ({
      window: word(event, 1),
      atom: word(event, 2),
      time: word(event, 3),
      deleted: event[16] === 1,
    }),
  ],
  SelectionClear: [
    29,
    (event) => ({ time: word(event, 1), owner: word(event, 2), selection: word(event, 3) }),
  ],
  SelectionRequest: [30, (event) => ({ owner: word(event, 2), ...conversionAt(event, 3) })],
  SelectionNotify: [31, (event) => conversionAt(event, 2)],
  ClientMessage: [
    33,
    (event) => ({
      window: word(event, 1),
      messageType: word(event, 2),
      format: event[1],
      data: [3, 4, 5, 6, 7].map((index) => word(event, index)),
    }),
  ],
};
