import type { KeyboardClaim } from '#shared/messages/window-scene';
import { currentTime } from '#shared/x/connection';
import type { Context } from '../context';
import type { Pointer } from '../pointer/pointer';
import type { Grab } from '../seat/device-grabs';
import type { MasterPair } from '../seat/master-pair';
import type { InputWindow } from '../windows';
import { XiType } from '../x/xi-event';
import { HangWatch } from './hang-watch';
import { focusOf, type SeatFocus } from './seat-focus';

/** Gets X to send keys to layer surfaces, which no window manager would focus: by a grab, or by setting X's focus. */
export class KeyboardClaims {
  /** Oldest first. */
  private readonly claims = new Map<InputWindow, KeyboardClaim>();
  private readonly hangs: HangWatch;
  private grab: Grab | null = null;
  /** The window that we gave X's focus to, and the one that had it before. */
  private lent: { to: InputWindow; from: number } | null = null;

  constructor(
    private readonly context: Pick<Context, 'x' | 'windows' | 'host'>,
    private readonly devices: MasterPair,
    private readonly focus: SeatFocus,
    private readonly pointer: Pointer,
  ) {
    this.hangs = new HangWatch(context.host, () => focus.holder('layer')?.surface.clientId ?? null);
    focus.moved.listen((from) => from === this.lent?.to && from.scene && this.setLent(null));
    focus.resumed.listen(() => this.updateGrab());
  }

  windowChanged(window: InputWindow): void {
    const claim = window.scene?.keyboard ?? undefined;
    if (claim === this.claims.get(window)) return;
    this.claims.delete(window);
    if (claim) this.claims.set(window, claim);
    if (claim === 'atOnce') void this.lendFocus(window);
    if (!claim && this.lent?.to === window) this.returnFocus();
    this.updateGrab();
  }

  keyPressed(): void {
    this.hangs.start();
  }

  pressedIn(window: InputWindow | null): void {
    const main = window?.scene && this.context.windows.get(window.scene.toplevel);
    this.hangs.start();
    if (main && this.claims.has(main) && !this.focus.holder('layer') && this.focus.window !== main)
      void this.lendFocus(main);
  }

  /** After a click anywhere. i3 does nothing at a click on the window that it believes to have the focus. */
  async clicked(): Promise<void> {
    const { lent, focus } = this;
    if (!lent || focus.holder('layer') || this.pointer.focus?.window.scene?.toplevel === lent.to.id) return;
    if ((await this.context.x.getInputFocus()) === lent.to.id && this.lent === lent) this.returnFocus();
  }

  /**
   * A launcher may start while another program holds the keyboard. It then takes X's focus, so that the keys come to it
   * when that grab ends. A window manager may take the focus back, so each key's release is a retry too.
   */
  updateGrab(): void {
    const { devices } = this;
    const newest = (kind: KeyboardClaim): InputWindow | undefined =>
      [...this.claims].findLast(([, claim]) => claim === kind)?.[0];
    const window = newest('exclusiveOverlay') ?? newest('exclusive');
    this.focus.setHolder('layer', focusOf(window));
    if (!window) {
      this.grab?.release();
      this.grab = null;
      this.retryAtKeyRelease(false);
    } else if (!this.grab) {
      this.retryAtKeyRelease(true);
      this.grab = devices.keyboardGrabs.claim({ window: devices.root }, (granted) => {
        if (granted) return this.retryAtKeyRelease(false);
        this.grab = null;
        void this.lendFocus(window);
      });
    }
  }

  private retryAtKeyRelease(wanted: boolean): void {
    this.devices.wantRawEvents(this, 'keyboard', XiType.rawKeyRelease, wanted);
  }

  private async lendFocus(to: InputWindow): Promise<void> {
    const { x } = this.context;
    if (!this.devices.isCore) return;
    const focused = await x.getInputFocus();
    if (!this.claims.has(to) || focused === to.id) return;
    this.setLent({ to, from: focused === this.lent?.to.id ? this.lent.from : focused });
    x.setInputFocus(to.id, currentTime);
  }

  private returnFocus(): void {
    if (this.lent) this.context.x.setInputFocus(this.lent.from, currentTime);
    this.setLent(null);
  }

  private setLent(lent: KeyboardClaims['lent']): void {
    this.lent = lent;
    this.devices.wantRawEvents(this, 'pointer', XiType.rawButtonRelease, lent !== null);
  }
}
