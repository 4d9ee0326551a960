import { Signal } from '#shared/signal';
import { NotifyDetail, NotifyMode } from '#shared/x/events';
import type { Context } from '../context';
import type { MasterPair } from '../seat/master-pair';
import type { KeyRelay } from '../text-input/key-relay';
import type { InputWindow } from '../windows';
import type { Modifiers } from '../x/modifiers';
import { XiType, type XiEvent } from '../x/xi-event';
import type { KeyRange, KeyRepeat, XkbListener } from '../x/xkb';
import { hasKey, type Keyboard } from './keyboard';
import { KeymapSource } from './keymap-source';

const firstKeycode = 8;
const parkedFocusMs = 15;

/** Turns X's key, focus and XKB events into changes of the `Keyboard`, behind any keys that an input method holds. */
export class KeyFeed implements XkbListener {
  readonly keymap: KeymapSource;
  readonly focusMoved = new Signal<[from: InputWindow | null, to: InputWindow | null]>();
  /** The focus has come, or another program's grab of the keyboard has ended. */
  readonly resumed = new Signal();
  readonly modifiersSet = new Signal();
  /** The window that has X's focus. */
  focused: InputWindow | null = null;
  /** The window that gets keys by being under the pointer, as happens without a window manager. */
  private hovered: InputWindow | null = null;
  private keysAtFocus: number[] = [];
  private focusChanges = 0;

  constructor(
    private readonly context: Pick<Context, 'actor' | 'x' | 'xkbCursor'>,
    private readonly devices: MasterPair,
    private readonly keyboard: Keyboard,
    private readonly relay: KeyRelay,
  ) {
    this.keymap = new KeymapSource(context, devices, (keymap) =>
      this.inOrder(() => keyboard.setKeymap(keymap)),
    );
    keyboard.binding.listen(() => this.keymap.refresh());
  }

  handleKey(event: XiEvent, window: InputWindow | null): void {
    const { keyboard, relay } = this;
    const pressed = event.type === XiType.keyPress;
    if (window && !this.focused && window !== this.hovered) this.setFocus(null, window, event.time);
    if (pressed && this.keymap.outdated) this.keymap.refresh();
    if (relay.engaged) {
      const { detail: key, time, modifiers, artificial: repeated } = event;
      relay.addKey({ key, pressed, time, modifiers, repeated });
    } else if (!event.artificial) {
      keyboard.setModifiers(event.modifiers);
      keyboard.sendKey(event.detail, pressed, event.time);
    }
  }

  /** KeymapNotify comes just before each XInput focus event and crossing that is an arrival. */
  noteKeysDown(bits: Uint8Array): void {
    this.keysAtFocus = [];
    for (let key = firstKeycode; key < 256; key++) if (hasKey(bits, key)) this.keysAtFocus.push(key);
  }

  /** For a window that had the focus before this thread began. */
  adoptFocus(window: InputWindow): void {
    if (!this.focused) this.setFocus(window, null, 0);
  }

  handleFocus(event: XiEvent, window: InputWindow): void {
    const { crossingMode: mode, crossingDetail: detail, time } = event;
    const arriving = event.type === XiType.focusIn;
    this.context.actor.log.debug?.(
      `focus ${arriving ? 'enters' : 'leaves'} 0x${window.id.toString(16)}: mode ${NotifyMode[mode]}, detail ${NotifyDetail[detail]}`,
    );
    if (detail === NotifyDetail.inferior) return;
    if (mode === NotifyMode.grab || mode === NotifyMode.passiveGrab) {
      if (!arriving && !this.devices.keyboardGrabs.active) this.stopRepeating(time);
    } else if (mode === NotifyMode.ungrab || mode === NotifyMode.passiveUngrab) {
      if (arriving) this.resume(window, detail, time);
    } else if (detail === NotifyDetail.pointer && arriving) {
      this.focusChanges++;
      this.setFocus(null, window, time);
    } else if (detail === NotifyDetail.pointer) {
      if (!this.focused) this.leaveSoon(time);
    } else if (arriving) {
      this.resume(window, detail, time);
    } else if (window === this.focused) {
      this.leaveSoon(time);
    }
  }

  handleCrossing(event: XiEvent, window: InputWindow): void {
    if (
      !this.focused &&
      event.crossingMode === NotifyMode.normal &&
      event.crossingDetail !== NotifyDetail.inferior
    ) {
      this.setFocus(null, event.type === XiType.enter && event.crossingHasFocus ? window : null, event.time);
    }
    this.keysAtFocus = [];
  }

  /** Lets go of keys in the client's eyes, because their releases are going elsewhere. */
  releaseKeys(time: number, which: (key: number) => boolean): void {
    const { keyboard } = this;
    this.inOrder(() =>
      [...keyboard.keysDown].filter(which).forEach((key) => keyboard.sendKey(key, false, time)),
    );
  }

  keymapChanged(keys: KeyRange | null): void {
    this.keymap.changed(keys);
  }

  modifiersChanged(modifiers: Modifiers): void {
    this.inOrder(() => {
      this.keyboard.setModifiers(modifiers);
      this.modifiersSet.emit();
    });
  }

  repeatChanged(repeat: KeyRepeat): void {
    this.keyboard.setRepeat(repeat);
  }

  /** Another program's grab, such as a window manager's shortcut, is no loss of focus. */
  private stopRepeating(time: number): void {
    this.releaseKeys(time, (key) => this.keyboard.repeats(key));
  }

  /** Window managers often park the focus elsewhere and give it back in the same breath. */
  private leaveSoon(time: number): void {
    const focusChanges = ++this.focusChanges;
    const leave = (): void => {
      if (this.focusChanges === focusChanges) this.setFocus(null, null, time);
    };
    setTimeout(() => this.context.x.afterRoundTrip(leave), parkedFocusMs);
  }

  private resume(window: InputWindow, detail: NotifyDetail, time: number): void {
    const stillDown = [...this.keysAtFocus];
    if (detail !== NotifyDetail.pointer) {
      this.focusChanges++;
      this.setFocus(window, null, time);
    }
    this.releaseKeys(time, (key) => !stillDown.includes(key));
    this.resumed.emit();
  }

  private setFocus(focused: InputWindow | null, hovered: InputWindow | null, time: number): void {
    const previous = this.focused;
    const window = focused ?? hovered;
    const changed = window !== (previous ?? this.hovered);
    this.focused = focused;
    this.hovered = hovered;
    if (changed) {
      const keys = window ? this.keysAtFocus.splice(0) : [];
      this.inOrder(() => this.keyboard.setWindow(window, keys, time));
    }
    if (focused !== previous) this.focusMoved.emit(previous, focused);
  }

  private inOrder(task: () => void): void {
    this.relay.addTask(task);
  }
}
