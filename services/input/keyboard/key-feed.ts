import { Signal } from '#shared/signal';
import type { XEvent } from '#shared/x/events';
import type { Context } from '../context';
import type { MasterPair } from '../seat/master-pair';
import type { KeyRelay } from '../text-input/key-relay';
import type { InputWindow } from '../windows';
import { modifiersOfCoreState, type Modifiers } from '../x/modifiers';
import { XiType, type XiEvent } from '../x/xi-event';
import type { KeyRange, KeyRepeat, XkbListener } from '../x/xkb';
import type { Keyboard } from './keyboard';
import { KeymapSource } from './keymap-source';
import { RepeatWatch } from './repeat-watch';
import { focusOf, type SeatFocus } from './seat-focus';

/** How long a window keeps the keyboard after the last key that was sent to it, unless the user types. */
const sentKeysMs = 250;

/** Turns X's key and XKB events into changes of the `Keyboard`, behind any keys that an input method holds. */
export class KeyFeed implements XkbListener {
  readonly keymap: KeymapSource;
  readonly modifiersSet = new Signal();
  /** Only on a remote display. */
  private readonly repeats: RepeatWatch | null;
  private sentKeysTimer: NodeJS.Timeout | undefined;

  constructor(
    context: Pick<Context, 'actor' | 'x' | 'xkbCursor'>,
    devices: MasterPair,
    private readonly keyboard: Keyboard,
    private readonly focus: SeatFocus,
    private readonly relay: KeyRelay,
  ) {
    this.keymap = new KeymapSource(context, devices, (keymap) =>
      relay.addTask(() => keyboard.setKeymap(keymap)),
    );
    keyboard.binding.listen(() => this.keymap.refresh());
    const release = (stalled: number, time: number): void =>
      focus.releaseKeys(time, (key) => key === stalled);
    this.repeats = context.x.isRemote ? new RepeatWatch(release) : null;
  }

  handleKey(event: XiEvent, window: InputWindow | null): void {
    const { keyboard, relay } = this;
    const { detail: key, time, modifiers } = event;
    const pressed = event.type === XiType.keyPress;
    const isBack = this.repeats?.hear(key, pressed, time) ?? false;
    const repeated = event.artificial && !isBack;
    this.focus.handleKey(window, time);
    if (pressed && this.keymap.outdated) this.keymap.refresh();
    if (relay.engaged) {
      relay.addKey({ key, pressed, time, modifiers, repeated });
    } else if (!repeated) {
      keyboard.setModifiers(modifiers);
      keyboard.sendKey(key, pressed, time);
    }
  }

  /** A key that another program has sent to a window. It is released at once, since nothing obliges the sender to. */
  handleSentKey({ detail: key, time, state }: XEvent<'KeyPress'>, window: InputWindow): void {
    const { keyboard, focus } = this;
    this.keymap.refresh();
    this.relay.addTask(() => {
      const present = keyboard.modifiers;
      focus.setHolder('sentKeys', focusOf(window));
      // A menu or a launcher of another program has the keyboard.
      if (keyboard.focus?.surface.clientId !== window.scene?.surface.clientId) return;
      keyboard.setModifiers(modifiersOfCoreState(state));
      for (const pressed of [true, false]) keyboard.sendKey(key, pressed, time);
      keyboard.setModifiers(present);
    });
    clearTimeout(this.sentKeysTimer);
    this.sentKeysTimer = setTimeout(
      () => this.relay.addTask(() => focus.setHolder('sentKeys', null)),
      sentKeysMs,
    );
  }

  keymapChanged(keys: KeyRange | null): void {
    this.keymap.changed(keys);
  }

  modifiersChanged(modifiers: Modifiers): void {
    this.relay.addTask(() => {
      this.keyboard.setModifiers(modifiers);
      this.modifiersSet.emit();
    });
  }

  repeatChanged(repeat: KeyRepeat): void {
    this.keyboard.setRepeat(this.repeats?.follow(repeat) ?? repeat);
  }
}
