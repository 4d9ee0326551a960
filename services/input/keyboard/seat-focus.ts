import { Signal } from '#shared/signal';
import { NotifyDetail, NotifyMode } from '#shared/x/events';
import type { Context } from '../context';
import type { DeviceGrabs } from '../seat/device-grabs';
import type { KeyRelay } from '../text-input/key-relay';
import type { InputWindow } from '../windows';
import { XiType, type XiEvent } from '../x/xi-event';
import { hasKey, type Keyboard, type KeyboardFocus } from './keyboard';

const firstKeycode = 8;
const parkedFocusMs = 15;

/** What outranks X's focus, strongest first: a menu, an exclusive layer, and a window that is being sent keys. */
const ranks = ['popup', 'layer', 'sentKeys'] as const;
type Rank = (typeof ranks)[number];

export function focusOf(window: InputWindow | null | undefined): KeyboardFocus | null {
  return window?.scene ? { surface: window.scene.surface, window } : null;
}

/** Decides which surface has a seat's keyboard. Nothing else tells `Keyboard` of a focus. */
export class SeatFocus {
  /** X's focus has moved. */
  readonly moved = new Signal<[from: InputWindow | null, to: InputWindow | null]>();
  /** The focus has come, or another program's grab of the keyboard has ended. */
  readonly resumed = new Signal();
  /** The window that has X's focus. */
  focused: InputWindow | null = null;
  /** The window to which X sends keys, as of the keys that clients have had. An input method may hold later ones. */
  window: InputWindow | null = null;
  /** The window that gets keys by being under the pointer, as happens without a window manager. */
  private hovered: InputWindow | null = null;
  private readonly holders = new Map<Rank, KeyboardFocus | null>();
  private keysAtFocus: number[] = [];
  private changes = 0;

  constructor(
    private readonly context: Pick<Context, 'actor' | 'x'>,
    private readonly keyboardGrabs: DeviceGrabs,
    private readonly keyboard: Keyboard,
    private readonly relay: KeyRelay,
  ) {}

  holder(rank: Rank): KeyboardFocus | null {
    return this.holders.get(rank) ?? null;
  }

  setHolder(rank: Rank, holder: KeyboardFocus | null): void {
    this.holders.set(rank, holder);
    this.update();
  }

  /** Also for when a window shows another surface, or none. */
  update(): void {
    const holder = ranks.map((rank) => this.holders.get(rank)).find(Boolean);
    this.keyboard.setFocus(holder ?? focusOf(this.window));
  }

  /** For a window that had the focus before this thread began. */
  adopt(window: InputWindow): void {
    if (!this.focused) this.move(window, null, 0);
  }

  /** At once, for a seat or a thread that ends. */
  drop(): void {
    this.arrive(null, [], 0);
  }

  /** KeymapNotify comes just before each XInput focus event and crossing that is an arrival. */
  noteKeysDown(bits: Uint8Array): void {
    this.keysAtFocus = [];
    for (let key = firstKeycode; key < 256; key++) if (hasKey(bits, key)) this.keysAtFocus.push(key);
  }

  handleKey(window: InputWindow | null, time: number): void {
    if (window && !this.focused && window !== this.hovered) this.move(null, window, time);
    if (this.holder('sentKeys')) this.setHolder('sentKeys', null);
  }

  handleFocus(event: XiEvent, window: InputWindow): void {
    const { crossingMode: mode, crossingDetail: detail, time } = event;
    const arriving = event.type === XiType.focusIn;
    this.context.actor.log.debug?.(
      `focus ${arriving ? 'enters' : 'leaves'} 0x${window.id.toString(16)}: mode ${NotifyMode[mode]}, detail ${NotifyDetail[detail]}`,
    );
    if (detail === NotifyDetail.inferior) return;
    if (mode === NotifyMode.grab || mode === NotifyMode.passiveGrab) {
      // Another program's grab, such as a window manager's shortcut, is no loss of focus.
      if (!arriving && !this.keyboardGrabs.active)
        this.releaseKeys(time, (key) => this.keyboard.repeats(key));
    } else if (mode === NotifyMode.ungrab || mode === NotifyMode.passiveUngrab) {
      if (arriving) this.resume(window, detail, time);
    } else if (detail === NotifyDetail.pointer && arriving) {
      this.changes++;
      this.move(null, window, time);
    } else if (detail === NotifyDetail.pointer) {
      if (!this.focused) this.leaveSoon(time);
    } else if (arriving) {
      this.resume(window, detail, time);
    } else if (window === this.focused) {
      this.leaveSoon(time);
    }
  }

  handleCrossing(event: XiEvent, window: InputWindow): void {
    const { crossingMode: mode, crossingDetail: detail } = event;
    if (!this.focused && mode === NotifyMode.normal && detail !== NotifyDetail.inferior)
      this.move(null, event.type === XiType.enter && event.crossingHasFocus ? window : null, event.time);
    this.keysAtFocus = [];
  }

  /** Lets go of keys in the client's eyes, because their releases are going elsewhere. */
  releaseKeys(time: number, which: (key: number) => boolean): void {
    const { keyboard } = this;
    this.relay.addTask(() =>
      [...keyboard.keysDown].filter(which).forEach((key) => keyboard.sendKey(key, false, time)),
    );
  }

  /** Window managers often park the focus elsewhere and give it back in the same breath. */
  private leaveSoon(time: number): void {
    const changes = ++this.changes;
    const leave = (): void => {
      if (this.changes === changes) this.move(null, null, time);
    };
    setTimeout(() => this.context.x.afterRoundTrip(leave), parkedFocusMs);
  }

  private resume(window: InputWindow, detail: NotifyDetail, time: number): void {
    const stillDown = [...this.keysAtFocus];
    if (detail !== NotifyDetail.pointer) {
      this.changes++;
      this.move(window, null, time);
    }
    this.releaseKeys(time, (key) => !stillDown.includes(key));
    this.resumed.emit();
  }

  private move(focused: InputWindow | null, hovered: InputWindow | null, time: number): void {
    const previous = this.focused;
    const window = focused ?? hovered;
    const changed = window !== (previous ?? this.hovered);
    this.focused = focused;
    this.hovered = hovered;
    if (changed) {
      const keys = window ? this.keysAtFocus.splice(0) : [];
      this.relay.addTask(() => this.arrive(window, keys, time));
    }
    if (focused !== previous) this.moved.emit(previous, focused);
  }

  private arrive(window: InputWindow | null, keysDown: readonly number[], time: number): void {
    this.window = window;
    this.keyboard.startAfresh(window?.scene?.surface.clientId ?? null, keysDown, time);
    this.update();
  }
}
