import type { KeyboardClaim } from '#shared/messages/window-scene';
import { currentTime } from '#shared/x/connection';
import type { Context } from '../context';
import type { Grab } from '../seat/device-grabs';
import type { MasterPair } from '../seat/master-pair';
import type { InputWindow } from '../windows';
import { XiType } from '../x/xi-event';
import type { Keyboard } from './keyboard';

/** Gives the keyboard to layer surfaces, which no window manager would focus: by a grab, or by setting X's focus. */
export class KeyboardClaims {
  /** Oldest first. */
  private readonly claims = new Map<InputWindow, KeyboardClaim>();
  private grab: Grab | null = null;
  /** The window that we gave X's focus to, and the one that had it before. */
  private lent: { to: InputWindow; from: number } | null = null;

  constructor(
    private readonly context: Pick<Context, 'x' | 'windows'>,
    private readonly devices: MasterPair,
    private readonly keyboard: Keyboard,
  ) {
    keyboard.focusChanged.listen((previous) => {
      if (previous?.window === this.lent?.to && keyboard.window !== this.lent?.to && previous?.window.scene)
        this.lent = null;
    });
  }

  windowChanged(window: InputWindow): void {
    const claim = window.scene?.keyboard ?? undefined;
    if (claim === this.claims.get(window)) return;
    this.claims.delete(window);
    if (claim) this.claims.set(window, claim);
    if (claim === 'atOnce') void this.lendFocus(window);
    if (!claim && this.lent?.to === window) this.returnFocus(this.lent.from);
    this.updateGrab();
  }

  pressedIn(window: InputWindow | null): void {
    const main = window?.scene && this.context.windows.get(window.scene.toplevel);
    if (main && this.claims.has(main) && !this.keyboard.claimedBy && this.keyboard.window !== main)
      void this.lendFocus(main);
  }

  /** A launcher starts while the window manager still holds the keyboard for its shortcut, so each release is a retry. */
  updateGrab(): void {
    const { keyboard, devices } = this;
    const newest = (kind: KeyboardClaim): InputWindow | undefined =>
      [...this.claims].findLast(([, claim]) => claim === kind)?.[0];
    const window = newest('exclusiveOverlay') ?? newest('exclusive');
    keyboard.claimedBy = window?.scene ? { surface: window.scene.surface, window } : null;
    keyboard.refocus();
    if (!window) {
      this.grab?.release();
      this.grab = null;
      this.retryAtKeyRelease(false);
    } else if (!this.grab) {
      this.retryAtKeyRelease(true);
      this.grab = devices.keyboardGrabs.claim({ window: devices.root }, (granted) => {
        if (granted) this.retryAtKeyRelease(false);
        else this.grab = null;
      });
    }
  }

  private retryAtKeyRelease(wanted: boolean): void {
    this.devices.wantRawEvents('keyboard', XiType.rawKeyRelease, wanted);
  }

  private async lendFocus(to: InputWindow): Promise<void> {
    const { x } = this.context;
    if (!this.devices.isCore) return;
    const focused = await x.getInputFocus();
    if (!this.claims.has(to) || focused === to.id) return;
    this.lent = { to, from: focused === this.lent?.to.id ? this.lent.from : focused };
    x.setInputFocus(to.id, currentTime);
  }

  private returnFocus(window: number): void {
    this.lent = null;
    this.context.x.setInputFocus(window, currentTime);
  }
}
