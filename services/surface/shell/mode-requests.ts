import type { ModeRequest, WindowStatus } from '#shared/messages/windows';
import type { WmCapabilities } from './capabilities';
import type { ToplevelStates } from './sizing';

const ordinary: ModeRequest = { maximized: false, fullscreen: false, monitor: null };

/** A client's wishes to be maximized or fullscreen, and whether the bridge has answered them. */
export class ModeRequests {
  wanted = ordinary;
  private made = 0;
  private answered = 0;

  get anyWish(): boolean {
    return this.wanted !== ordinary;
  }

  get allAnswered(): boolean {
    return this.answered === this.made;
  }

  countRequest(): void {
    this.made++;
  }

  /** Returns whether `status` answers a request. With none left open, the window manager's word holds. */
  hear({ modeRequestsAnswered, maximized, fullscreen }: WindowStatus): boolean {
    const isAnswer = modeRequestsAnswered > this.answered;
    this.answered = modeRequestsAnswered;
    if (this.allAnswered) this.wanted = { ...this.wanted, maximized, fullscreen };
    return isAnswer;
  }

  /** A new X window has heard of no request. */
  restartCount(): void {
    this.made = this.answered = 0;
  }

  /** Until the window is mapped, we take it that the window manager will grant what it can. */
  expectedStates({ maximize, fullscreen }: WmCapabilities): ToplevelStates {
    return {
      maximized: this.wanted.maximized && maximize,
      fullscreen: this.wanted.fullscreen && fullscreen,
      tiledEdges: 0,
    };
  }
}
