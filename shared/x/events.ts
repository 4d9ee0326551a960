import type { Point, Rect } from '#shared/geometry/rect';
import {
  bool,
  card16,
  card32,
  card8,
  detail,
  event,
  int16,
  list,
  pad,
  rectFields,
  struct,
  type Decoder,
} from './layout';

/** The one event that has no sequence number. It is only read raw. */
export const keymapNotify = 11;

export enum EventMask {
  none = 0,
  keyPress = 1 << 0,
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
  time: number;
  window: number;
  root: Point;
  state: number;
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
  MapNotify: Structure & { overrideRedirect: boolean };
  ReparentNotify: Structure & { parent: number; x: number; y: number };
  ConfigureNotify: Structure & Rect & { borderWidth: number; overrideRedirect: boolean };
  PropertyNotify: { window: number; atom: number; time: number; deleted: boolean };
  SelectionClear: { time: number; owner: number; selection: number };
  SelectionRequest: Conversion & { owner: number };
  SelectionNotify: Conversion;
  /** `data` is five 32-bit words, whatever the format. */
  ClientMessage: { window: number; messageType: number; format: number; data: readonly number[] };
}

export type XEventType = keyof EventFields;

/** A core event. It is `synthetic` if a client sent it. */
export type XEvent<Type extends XEventType = XEventType> = {
  [Name in Type]: Readonly<{ type: Name; synthetic: boolean } & EventFields[Name]>;
}[Type];

const device = event({
  detail,
  time: card32,
  _root: card32,
  window: card32,
  _child: card32,
  root: struct({ x: int16, y: int16 }),
  _inWindow: pad(4),
  state: card16,
});
const focus = event({ detail, window: card32, mode: card8 });
const structure = { event: card32, window: card32 };
const conversion = { requestor: card32, selection: card32, target: card32, property: card32 };
const visibility = event({ window: card32, state: card8 });
const fullyObscured = 2;

/** Each event's code and decoder. */
export const coreEvents: { readonly [Type in XEventType]: [number, Decoder<EventFields[Type]>] } = {
  KeyPress: [2, device],
  ButtonPress: [4, device],
  ButtonRelease: [5, device],
  MotionNotify: [6, device],
  EnterNotify: [7, event({ time: card32, _root: card32, window: card32 })],
  FocusIn: [9, focus],
  FocusOut: [10, focus],
  Expose: [12, event({ window: card32, ...rectFields, count: card16 })],
  VisibilityNotify: [
    15,
    (bytes, at) => {
      const { window, state } = visibility(bytes, at);
      return { window, fullyObscured: state === fullyObscured };
    },
  ],
  DestroyNotify: [17, event(structure)],
  UnmapNotify: [18, event(structure)],
  MapNotify: [19, event({ ...structure, overrideRedirect: bool })],
  ReparentNotify: [21, event({ ...structure, parent: card32, x: int16, y: int16 })],
  ConfigureNotify: [
    22,
    event({ ...structure, _above: card32, ...rectFields, borderWidth: card16, overrideRedirect: bool }),
  ],
  PropertyNotify: [28, event({ window: card32, atom: card32, time: card32, deleted: bool })],
  SelectionClear: [29, event({ time: card32, owner: card32, selection: card32 })],
  SelectionRequest: [30, event({ time: card32, owner: card32, ...conversion })],
  SelectionNotify: [31, event({ time: card32, ...conversion })],
  ClientMessage: [33, event({ format: detail, window: card32, messageType: card32, data: list(card32, 5) })],
};
