import { WlKeyboard, WlKeyboardKeymapFormat, WlKeyboardKeyState } from '#protocols/wayland';
import type { ClientTable } from '#shared/actor/client-table';
import { memoryFileOf } from '#shared/memory-file';
import { Signal } from '#shared/signal';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Ref } from '#shared/wire/ref';
import { ByClient } from '../by-client';
import type { SerialLog } from '../seat/serial-log';
import type { InputWindow } from '../windows';
import { depressedOf, groupOf, latchedOf, lockedOf, type Modifiers } from '../x/modifiers';
import type { KeyRepeat } from '../x/xkb';
import type { ClientKeymap } from './keymap-text';

/** XKB's keycodes are evdev's plus this. All keys here are X's until they are sent. */
const keycodeOffset = 8;
/** From this version on, clients must map the keymap privately, which a seal allows on every kernel. */
const sealedSince = 7;

export const hasKey = (bits: Uint8Array, key: number): boolean => (bits[key >> 3] & (1 << (key & 7))) !== 0;

export interface KeyboardFocus {
  readonly surface: Ref;
  readonly window: InputWindow;
}

export class KeyboardBinding extends WlKeyboard {
  private keymap: ClientKeymap | null = null;

  constructor(
    id: NewId,
    private readonly keyboard: Keyboard,
  ) {
    super(id);
    keyboard.welcome(this);
  }

  /** Returns whether it was news. */
  offerKeymap(keymap: ClientKeymap | null): boolean {
    if (!keymap || keymap === this.keymap) return false;
    const fd = memoryFileOf('keymap', keymap.bytes, this.version >= sealedSince);
    this.sendKeymap(WlKeyboardKeymapFormat.xkbV1, fd, keymap.bytes.length);
    this.keymap = keymap;
    return true;
  }

  offerModifiers(serial: number, state: Modifiers): void {
    this.sendModifiers(serial, depressedOf(state), latchedOf(state), lockedOf(state), groupOf(state));
  }

  protected override cleanUp(): void {
    this.keyboard.bindings.delete(this);
  }
}

/** A seat's keyboard as clients see it. `KeyFeed` and `SeatFocus` drive it. */
export class Keyboard {
  readonly bindings = new ByClient<KeyboardBinding>();
  /** The keys that the focused client takes to be down. */
  readonly keysDown = new Set<number>();
  /** Before a new `wl_keyboard` is told the keymap. */
  readonly binding = new Signal();
  readonly focusChanged = new Signal<[previous: KeyboardFocus | null]>();
  /** Another client has the focus, and has yet to be told. */
  readonly clientChanging = new Signal<[ClientId | null]>();
  focus: KeyboardFocus | null = null;
  modifiers: Modifiers = 0;
  repeat: KeyRepeat = { rate: 0, delay: 0, keys: new Uint8Array(32) };
  private keymap: ClientKeymap | null = null;
  /** For confined clients until they get the focus. Tools that type put their text in the present one. */
  private firstKeymap: ClientKeymap | null = null;
  private focusTime = 0;

  constructor(
    private readonly serials: SerialLog,
    private readonly clients: Pick<ClientTable, 'slot'>,
  ) {}

  welcome(binding: KeyboardBinding): void {
    this.binding.emit();
    this.bindings.add(binding);
    binding.offerKeymap(binding.client.slot.confined ? this.firstKeymap : this.keymap);
    binding.sendRepeatInfo(this.repeat.rate, this.repeat.delay);
    if (this.focus?.surface.clientId === binding.clientId) this.enter([binding], this.focus.surface);
  }

  /** X's focus has moved to a window of that client's. `setFocus` follows. */
  startAfresh(client: ClientId | null, keysDown: readonly number[], time: number): void {
    const isConfined = client !== null && this.clients.slot(client).confined;
    this.serials.actions.focusMoved(client);
    this.focusTime = time;
    this.keysDown.clear();
    // They were typed elsewhere. The modifiers among them are part of the state that comes with the focus.
    for (const key of keysDown) if (!isConfined || !this.repeats(key)) this.keysDown.add(key);
  }

  setFocus(next: KeyboardFocus | null): void {
    const previous = this.focus;
    if (next?.surface.handle === previous?.surface.handle) return;
    if (previous) {
      const serial = this.serials.nextSerial();
      for (const binding of this.listeners) binding.sendLeave(serial, previous.surface);
    }
    this.focus = next;
    if (next?.surface.clientId !== previous?.surface.clientId)
      this.clientChanging.emit(next?.surface.clientId ?? null);
    if (next) this.enter(this.listeners, next.surface);
    this.focusChanged.emit(previous);
  }

  /** Keeps presses and releases in pairs, whatever X has let us see. */
  sendKey(key: number, pressed: boolean, time: number): void {
    if (this.keysDown.delete(key)) this.emitKey(key, WlKeyboardKeyState.released, time);
    if (!pressed) return;
    this.keysDown.add(key);
    this.emitKey(key, WlKeyboardKeyState.pressed, time);
  }

  setModifiers(modifiers: Modifiers): void {
    if (modifiers === this.modifiers) return;
    this.modifiers = modifiers;
    for (const binding of this.listeners) this.restateModifiers(binding);
  }

  /** Other clients get it with the focus, so a keymap that changes with each key costs them nothing. */
  setKeymap(keymap: ClientKeymap): void {
    if (this.keymap?.bytes.equals(keymap.bytes)) return;
    this.keymap = keymap;
    this.firstKeymap ??= keymap;
    for (const binding of this.listeners) if (binding.offerKeymap(keymap)) this.restateModifiers(binding);
  }

  setRepeat(repeat: KeyRepeat): void {
    const changed = repeat.rate !== this.repeat.rate || repeat.delay !== this.repeat.delay;
    this.repeat = repeat;
    if (changed) for (const binding of this.bindings.all()) binding.sendRepeatInfo(repeat.rate, repeat.delay);
  }

  repeats(key: number): boolean {
    return hasKey(this.repeat.keys, key);
  }

  private get listeners(): readonly KeyboardBinding[] {
    return this.bindings.of(this.focus?.surface.clientId);
  }

  private numberOf(key: number): number {
    return (this.keymap?.keycodeOf(key) ?? key) - keycodeOffset;
  }

  private enter(bindings: readonly KeyboardBinding[], surface: Ref): void {
    const serial = this.serials.issue(surface.clientId, this.focusTime);
    const keys = Uint32Array.from(this.keysDown, (key) => this.numberOf(key));
    for (const binding of bindings) {
      binding.offerKeymap(this.keymap);
      binding.sendEnter(serial, surface, keys);
      binding.offerModifiers(serial, this.modifiers);
    }
  }

  private restateModifiers(binding: KeyboardBinding): void {
    binding.offerModifiers(this.serials.nextSerial(), this.modifiers);
  }

  private emitKey(key: number, state: WlKeyboardKeyState, time: number): void {
    if (!this.focus) return;
    const { clientId } = this.focus.surface;
    // A release may be that of the shortcut that brought the focus.
    const serial =
      state === WlKeyboardKeyState.pressed
        ? this.serials.issueForAction(clientId, time)
        : this.serials.issue(clientId, time);
    for (const binding of this.listeners) binding.sendKey(serial, time, this.numberOf(key), state);
  }
}
