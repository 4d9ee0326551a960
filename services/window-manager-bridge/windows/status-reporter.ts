import { isDeepStrictEqual } from 'node:util';
import { filter, Subject, switchMap, type Subscription } from 'rxjs';
import { nowMilliseconds } from '#shared/clock';
import { sameSize, type Size } from '#shared/geometry/rect';
import type { SyncRequest } from '#shared/messages/rendering';
import { monitorAt } from '#shared/messages/screen';
import type { ModeRequest, WindowMode, WindowStatus } from '#shared/messages/windows';
import { ModeChanger, type Expectation } from './mode-changer';
import { looksHalfChanged, observe, sameMode, type Observation } from './observation';
import type { WindowHandle } from './window-handle';

/** How long to wait, in milliseconds, for what should follow. They run out only when it doesn't. */
const patience = { answer: 1000, otherHalf: 100, configureAfterSyncRequest: 30 };

/**
 * Watches one window, and reports its size and state only when they belong together. It also puts the
 * client's requests to the window manager one at a time, so that it is clear which one a state answers.
 */
export class StatusReporter {
  /** The last request, which the window is mapped with if it came before that. */
  wanted: ModeRequest = { maximized: false, fullscreen: false, monitor: null };
  focused = false;
  private reparentings = 0;
  private isListed = false;
  private readonly triggers = new Subject<void>();
  private readonly subscription: Subscription;
  private readonly modeChanger: ModeChanger;
  private readonly requests = { made: 0, asked: 0 };
  private expectation: Expectation | null = null;
  private settled: Observation | null = null;
  private reported: WindowStatus | null = null;
  private readonly waitingSince = new Map<keyof typeof patience, number>();
  private readonly earlierSizes: { size: Size; mode: WindowMode }[] = [];
  private syncRequest: SyncRequest | null = null;
  private syncAwaitsConfigure = false;
  private triggered = false;
  private patienceTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly window: WindowHandle,
    managed: boolean,
    private readonly report: (status: WindowStatus) => void,
  ) {
    this.modeChanger = new ModeChanger(window);
    this.subscription = this.triggers
      .pipe(
        switchMap(() => observe(window, managed, this.isListed)),
        filter((now): now is Observation => now !== null && (now.placed || this.settled !== null)),
      )
      .subscribe((now) => this.consider(now));
  }

  /** Looks again, once for all the events of this turn. */
  somethingChanged(): void {
    if (this.triggered) return;
    this.triggered = true;
    this.window.actor.defer(() => {
      this.triggered = false;
      this.triggers.next();
    });
  }

  configured(): void {
    this.syncAwaitsConfigure = false;
    this.somethingChanged();
  }

  reparented(): void {
    this.reparentings++;
    this.somethingChanged();
  }

  /** The window manager names it among its windows. */
  listed(): void {
    if (!this.isListed && !this.settled) this.somethingChanged();
    this.isListed = true;
  }

  focusChanged(focused: boolean): void {
    this.focused = focused;
    this.somethingChanged();
  }

  syncRequested(request: SyncRequest): void {
    this.syncRequest = request;
    this.syncAwaitsConfigure = true;
    this.somethingChanged();
  }

  requestMode(mode: ModeRequest): void {
    this.wanted = mode;
    this.requests.made++;
    if (this.settled && !this.expectation) this.ask(this.settled);
  }

  stop(): void {
    this.subscription.unsubscribe();
    clearTimeout(this.patienceTimer);
  }

  /** A wait ends with a fresh look, because what it was for may have happened and be still unread. */
  private consider(now: Observation): void {
    const wait = this.millisecondsToWait(now);
    clearTimeout(this.patienceTimer);
    if (wait > 0) this.patienceTimer = setTimeout(() => this.somethingChanged(), Math.ceil(wait));
    else this.settle(now);
  }

  private ask(now: Observation): void {
    this.requests.asked = this.requests.made;
    this.expectation = this.modeChanger.request(this.wanted, now);
    this.waitingSince.clear();
    this.somethingChanged();
  }

  private millisecondsToWait(now: Observation): number {
    const { settled, expectation, window } = this;
    const { directStateChanges, stateWorkaround } = window.actor.config;
    const resized = settled !== null && !sameSize(settled.area, now.area);
    const actsAtOnce = resized && (directStateChanges || (stateWorkaround && this.modeOfSize(now) !== null));
    const remaining = (reason: keyof typeof patience): number => {
      const since = this.waitingSince.get(reason) ?? nowMilliseconds();
      this.waitingSince.set(reason, since);
      return since + patience[reason] - nowMilliseconds();
    };
    if (this.syncAwaitsConfigure && remaining('configureAfterSyncRequest') > 0)
      return remaining('configureAfterSyncRequest');
    if (actsAtOnce) return 0;
    if (expectation && !expectation(now)) return remaining('answer');
    // A window may have one size in two modes, as when it is maximized with no frame or panel.
    if (this.earlierSizes.some(({ size, mode }) => sameMode(mode, now) && sameSize(size, now.area))) return 0;
    return settled && looksHalfChanged(settled, now, monitorAt(window.screen.monitors, now.area))
      ? remaining('otherHalf')
      : 0;
  }

  /** `APPLY_STATE_WORKAROUND`: the other mode that the window was in when it last had this size. */
  private modeOfSize(now: Observation): WindowMode | null {
    const earlier = this.earlierSizes.find(
      ({ size, mode }) => sameSize(size, now.area) && !sameMode(mode, now),
    );
    const onlySizeChanged =
      this.settled && sameMode(this.settled, now) && !sameSize(this.settled.area, now.area);
    return earlier && onlySizeChanged ? earlier.mode : null;
  }

  private rememberSize({ area, maximized, fullscreen }: Observation): void {
    const mode = { maximized, fullscreen };
    const index = this.earlierSizes.findIndex((earlier) => sameMode(earlier.mode, mode));
    this.earlierSizes[index < 0 ? this.earlierSizes.length : index] = { size: area, mode };
  }

  private settle(observed: Observation): void {
    const assumed = this.window.actor.config.stateWorkaround ? this.modeOfSize(observed) : null;
    const now = { ...observed, ...assumed };
    const { requests } = this;
    const first = this.settled === null;
    this.settled = now;
    this.expectation = null;
    this.waitingSince.clear();
    this.rememberSize(now);
    // A window that was mapped in a state may still have to go to its monitor.
    if (first && requests.made > 0) {
      this.ask(now);
      return;
    }

    const { area, maximized, fullscreen, tiledEdges, constrainedEdges, visible, minimized } = now;
    const { focused, syncRequest, reparentings } = this;
    const status = {
      area,
      frame: now.frame,
      maximized,
      fullscreen,
      tiledEdges,
      constrainedEdges,
      visible,
      minimized,
      arrangement: now.arrangement,
      focused,
      syncRequest,
      reparentings,
      modeRequestsAnswered: requests.asked,
    };
    if (syncRequest || !isDeepStrictEqual(status, this.reported)) this.report(status);
    this.reported = { ...status, syncRequest: null };
    this.syncRequest = null;
    this.syncAwaitsConfigure = false;
    if (requests.made > requests.asked) this.ask(now);
  }
}
