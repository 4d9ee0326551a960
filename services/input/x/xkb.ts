import type { XConnection } from '#shared/x/connection';
import { XRequest } from '#shared/x/request';
import { packModifiers, type Modifiers } from './modifiers';

enum Request {
  useExtension = 0,
  selectEvents = 1,
  bell = 3,
  getState = 4,
  getControls = 6,
}

enum Notify {
  newKeyboard,
  map,
  state,
  controls,
}

const allMapParts = 0xff;
const keysymsPart = 2;
const modifierMapPart = 4;
/** Every part of the state but the pointer's buttons and what derives from the rest. */
const modifiersAndGroup = 0xff;
const repeatKeys = 1;
const coreKeyboard = 0x100;
const defaultBellClass = 0x300;
const defaultBellId = 0x400;

export interface KeyRepeat {
  /** Per second, or 0 if keys don't repeat. */
  readonly rate: number;
  readonly delay: number;
  /** A bit for each keycode. */
  readonly keys: Uint8Array;
}

export interface KeyRange {
  readonly first: number;
  readonly count: number;
}

export interface XkbListener {
  /** `keys` is null if more than keysyms has changed. */
  keymapChanged(keys: KeyRange | null): void;
  modifiersChanged(modifiers: Modifiers): void;
  repeatChanged(repeat: KeyRepeat): void;
}

/** Follows the state and settings of master keyboards through the XKB extension. */
export class Xkb {
  private readonly listeners = new Map<number, XkbListener>();

  static async open(x: XConnection): Promise<Xkb> {
    const extension = await x.queryExtension('XKEYBOARD');
    const reply =
      extension && (await x.ask(new XRequest(extension.majorOpcode, Request.useExtension).card16(1, 0)));
    if (!extension || !reply?.[1]) throw new Error('the X server lacks the XKEYBOARD extension');
    const xkb = new Xkb(x, extension.majorOpcode);
    x.onRawEvent(extension.firstEvent, (bytes, at) => xkb.handleEvent(bytes, at));
    return xkb;
  }

  private constructor(
    private readonly x: XConnection,
    private readonly opcode: number,
  ) {}

  /** `listener` hears the present modifiers and repeat settings, and then every change. */
  watch(device: number, listener: XkbListener): void {
    this.listeners.set(device, listener);
    const whole = (1 << Notify.newKeyboard) | (1 << Notify.map) | (1 << Notify.controls);
    const select = new XRequest(this.opcode, Request.selectEvents);
    select.card16(device, whole | (1 << Notify.state), 0, whole, allMapParts, allMapParts);
    this.x.sendUnchecked(select.card16(modifiersAndGroup, modifiersAndGroup));
    this.x.askThen(new XRequest(this.opcode, Request.getState).card16(device), (reply) => {
      if (reply) listener.modifiersChanged(modifiersAt(reply, 9));
    });
    this.readRepeat(device, listener);
  }

  unwatch(device: number): void {
    this.listeners.delete(device);
  }

  /** With the user's volume, pitch and length. A window manager with a visual bell flashes `window`. */
  ringBell(window: number): void {
    const request = new XRequest(this.opcode, Request.bell).card16(
      coreKeyboard,
      defaultBellClass,
      defaultBellId,
    );
    // Those three, the flags and the bell's name are all 0.
    this.x.sendUnchecked(request.bytes(new Uint8Array(14)).card32(window));
  }

  private handleEvent(bytes: Buffer, at: number): void {
    const type: Notify = bytes[at + 1];
    const device = bytes[at + 8];
    const listener = this.listeners.get(device);
    if (!listener) return;
    if (type === Notify.state) listener.modifiersChanged(modifiersAt(bytes, at + 10));
    if (type === Notify.newKeyboard) listener.keymapChanged(null);
    if (type === Notify.map) {
      const onlyKeysyms = (bytes[at + 10] & (keysymsPart | modifierMapPart)) === keysymsPart;
      listener.keymapChanged(onlyKeysyms ? { first: bytes[at + 16], count: bytes[at + 17] } : null);
    }
    if (type === Notify.newKeyboard || type === Notify.controls) this.readRepeat(device, listener);
  }

  private readRepeat(device: number, listener: XkbListener): void {
    this.x.askThen(new XRequest(this.opcode, Request.getControls).card16(device), (reply) => {
      if (!reply) return;
      const interval = Math.max(1, reply.readUInt16LE(22));
      const rate = reply.readUInt32LE(56) & repeatKeys ? Math.max(1, Math.round(1000 / interval)) : 0;
      listener.repeatChanged({ rate, delay: reply.readUInt16LE(20), keys: reply.subarray(60, 92) });
    });
  }
}

function modifiersAt(bytes: Buffer, at: number): Modifiers {
  return packModifiers(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]);
}
