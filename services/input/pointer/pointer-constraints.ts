import { withSameCause } from '#shared/actor/same-cause';
import { regionContains } from '#shared/geometry/region';
import type { Constraint, PointerConstraints } from '#shared/messages/pointer-constraints';
import type { Handle } from '#shared/wire/ref';
import type { Grab } from '../seat/device-grabs';
import type { Seat } from '../seat/seat';
import type { Seats } from '../seat/seats';
import type { Placement } from '../windows';
import { allowedRegion, Restraint } from './restraint';

const refocusMs = 100;

export function constraintRequests(seats: Seats): PointerConstraints {
  return {
    constraintChanged: (constraint) => seats.get(constraint.seat)?.constraints.set(constraint),
    constraintRemoved: (seat, surface) => seats.get(seat)?.constraints.remove(surface),
  };
}

/** Decides when a lock or confinement holds: while its surface has the pointer and its window the focus. */
export class Constraints {
  /** What holds the pointer now. */
  restraint: Restraint | null = null;
  /** Whether the focus has a constraint that the pointer's next move may bring into force. */
  waiting = false;
  private readonly bySurface = new Map<Handle, Constraint>();
  /** The grab keeps clicks from other windows, and shows us an absolute device that jumps the barriers. */
  private claim: { grab: Grab; focus: Placement; constraint: Constraint } | null = null;
  private awaitedFocus: (() => void) | null = null;

  constructor(private readonly seat: Seat) {}

  get count(): number {
    return this.bySurface.size;
  }

  set(constraint: Constraint): void {
    this.bySurface.set(constraint.surface, constraint);
    this.update();
    if (this.restraint) this.seat.pointer.update();
  }

  remove(surface: Handle): void {
    this.bySurface.delete(surface);
    this.update();
    this.seat.pointer.update();
  }

  update(): void {
    const { focus } = this.seat.pointer;
    const eligible = (): Constraint | undefined =>
      focus && this.isActive(focus) ? this.bySurface.get(focus.surface.handle) : undefined;
    const constraint = eligible();
    if (this.claim && constraint?.id === this.claim.constraint.id) {
      this.claim.constraint = constraint;
      if (!this.restraint || this.restraint.follow(constraint)) return;
    }
    this.end();
    // Ending a one-shot constraint removes it.
    const next = eligible();
    this.waiting = next !== undefined;
    if (focus && next && this.isInside(focus, next)) this.begin(focus, next);
  }

  /**
   * When a game closes its dialog, the focus and so the lock come back only by way of the window
   * manager. The client's next roundtrip waits a moment for that, as if we chose the focus ourselves.
   */
  windowRemoved(): void {
    const { pointer, context } = this.seat;
    const surface = pointer.focus?.surface;
    if (this.awaitedFocus || this.claim || surface?.clientId !== context.actor.cause) return;
    if (!this.bySurface.has(surface.handle)) return;
    const timer = setTimeout(() => this.awaitedFocus?.(), refocusMs);
    this.awaitedFocus = withSameCause(context.actor, () => {
      clearTimeout(timer);
      this.awaitedFocus = null;
      this.update();
    });
  }

  keyboardFocusChanged(): void {
    if (this.awaitedFocus && this.seat.keyboard.focus) this.awaitedFocus();
    else this.update();
  }

  private isActive(focus: Placement): boolean {
    const { keyboard, popupGrab } = this.seat;
    return !popupGrab.topmost && keyboard.window?.id === focus.window.scene?.toplevel;
  }

  private isInside(focus: Placement, constraint: Constraint): boolean {
    const { rootX, rootY } = this.seat.pointer;
    return regionContains(allowedRegion(focus, constraint), focus.surfaceX(rootX), focus.surfaceY(rootY));
  }

  private begin(focus: Placement, constraint: Constraint): void {
    const grab = this.seat.pointerGrabs.claim({ window: focus.window.id }, (granted) => {
      if (granted && this.claim) {
        this.restraint = new Restraint(this.seat, focus, this.claim.constraint);
        this.seat.context.toConstraints.constraintToggled(constraint.id, true);
      } else {
        this.claim = null;
        this.waiting = true;
      }
    });
    this.claim = { grab, focus, constraint };
    this.waiting = false;
  }

  private end(): void {
    const { claim, restraint } = this;
    this.claim = this.restraint = null;
    restraint?.lift();
    if (claim) this.warpToHint(claim.focus, claim.constraint);
    claim?.grab.release();
    if (!claim || !restraint) return;
    const { id, surface, persistent } = claim.constraint;
    if (!persistent && this.bySurface.get(surface)?.id === id) this.bySurface.delete(surface);
    this.seat.context.toConstraints.constraintToggled(id, false);
  }

  /** Programs move the pointer with a lock that they end at once, before X has even granted our grab. */
  private warpToHint(focus: Placement, { hint }: Constraint): void {
    if (hint && regionContains(focus.target.region, hint.x, hint.y))
      this.seat.pointer.warpTo(focus.toRoot(hint));
  }
}
