import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { bytes, card16, card32, card8, detail, event, pad, request, type Values } from '#shared/x/layout';
import { packModifiers, type Modifiers } from './modifiers';

const state = { _effective: card8, depressed: card8, latched: card8, locked: card8, group: card8 };

const requests = {
  useExtension: request(0, { major: card16, minor: card16 }, { supported: detail }),
  selectEvents: request(1, {
    device: card16,
    affect: card16,
    _clear: card16,
    whole: card16,
    affectMap: card16,
    map: card16,
    affectState: card16,
    state: card16,
  }),
  bell: request(3, {
    device: card16,
    bellClass: card16,
    bellId: card16,
    _soundAndName: pad(14),
    window: card32,
  }),
  getState: request(4, { device: card16 }, state),
  getControls: request(
    6,
    { device: card16 },
    {
      _: pad(12),
      delay: card16,
      interval: card16,
      _accessibility: pad(32),
      enabled: card32,
      keys: bytes(32),
    },
  ),
};

const eventHeader = { type: detail, _time: card32, device: card8 };
const anyNotify = event(eventHeader);
const stateNotify = event({ ...eventHeader, ...state });
const mapNotify = event({
  ...eventHeader,
  _: pad(1),
  changed: card16,
  _keycodesAndTypes: pad(4),
  first: card8,
  count: card8,
});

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
    const extension = await XExtension.open(x, 'XKEYBOARD');
    const reply = await extension?.ask(requests.useExtension, { major: 1, minor: 0 });
    if (!extension || !reply?.supported) throw new Error('the X server lacks the XKEYBOARD extension');
    const xkb = new Xkb(extension);
    x.onRawEvent(extension.firstEvent, (bytes, at) => xkb.handleEvent(bytes, at));
    return xkb;
  }

  private constructor(private readonly extension: XExtension) {}

  /** `listener` hears the present modifiers and repeat settings, and then every change. */
  watch(device: number, listener: XkbListener): void {
    this.listeners.set(device, listener);
    const whole = (1 << Notify.newKeyboard) | (1 << Notify.map) | (1 << Notify.controls);
    this.extension.sendUnchecked(requests.selectEvents, {
      device,
      affect: whole | (1 << Notify.state),
      whole,
      affectMap: allMapParts,
      map: allMapParts,
      affectState: modifiersAndGroup,
      state: modifiersAndGroup,
    });
    this.extension.askThen(requests.getState, { device }, (reply) => {
      if (reply) listener.modifiersChanged(modifiersOf(reply));
    });
    this.readRepeat(device, listener);
  }

  unwatch(device: number): void {
    this.listeners.delete(device);
  }

  /** With the user's volume, pitch and length. A window manager with a visual bell flashes `window`. */
  ringBell(window: number): void {
    this.extension.sendUnchecked(requests.bell, {
      device: coreKeyboard,
      bellClass: defaultBellClass,
      bellId: defaultBellId,
      window,
    });
  }

  private handleEvent(packet: Buffer, at: number): void {
    const { type, device }: { type: Notify; device: number } = anyNotify(packet, at);
    const listener = this.listeners.get(device);
    if (!listener) return;
    if (type === Notify.state) listener.modifiersChanged(modifiersOf(stateNotify(packet, at)));
    if (type === Notify.newKeyboard) listener.keymapChanged(null);
    if (type === Notify.map) {
      const { changed, first, count } = mapNotify(packet, at);
      const onlyKeysyms = (changed & (keysymsPart | modifierMapPart)) === keysymsPart;
      listener.keymapChanged(onlyKeysyms ? { first, count } : null);
    }
    if (type === Notify.newKeyboard || type === Notify.controls) this.readRepeat(device, listener);
  }

  private readRepeat(device: number, listener: XkbListener): void {
    this.extension.askThen(requests.getControls, { device }, (reply) => {
      if (!reply) return;
      const { enabled, interval, delay, keys } = reply;
      const rate = enabled & repeatKeys ? Math.max(1, Math.round(1000 / Math.max(1, interval))) : 0;
      listener.repeatChanged({ rate, delay, keys });
    });
  }
}

function modifiersOf({ depressed, latched, locked, group }: Values<typeof state>): Modifiers {
  return packModifiers(depressed, latched, locked, group);
}
