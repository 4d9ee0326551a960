import type { Point, Rect } from '#shared/geometry/rect';
import { regionContains } from '#shared/geometry/region';
import type { Constraint } from '#shared/messages/pointer-constraints';
import type { Handle } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Keyboard } from '../keyboard/keyboard';
import type { SeatFocus } from '../keyboard/seat-focus';
import type { Grab } from '../seat/device-grabs';
import type { MasterPair } from '../seat/master-pair';
import type { UserActions } from '../seat/user-actions';
import type { Placement } from '../windows';
import { allowedRegion, ActiveConstraint } from './active-constraint';
import type { Pointer } from './pointer';

/** Decides when a lock or confinement holds: while its surface has the pointer and its window the focus. */
export class SeatConstraints {
  /** What holds the pointer now. */
  private active: ActiveConstraint | null = null;
  /** Whether the focus has a constraint that the pointer's next move may bring into force. */
  private waiting = false;
  private readonly bySurface = new Map<Handle, Constraint>();
  /** The grab keeps clicks from other windows, and shows us an absolute device that jumps the barriers. */
  private claim: { grab: Grab; focus: Placement; constraint: Constraint } | null = null;
  /** Where a constraint held the pointer when its window lost the focus. */
  private interrupted: { focus: Placement; point: Point } | null = null;

  constructor(
    private readonly context: Pick<Context, 'barriers' | 'toConstraints'>,
    private readonly devices: MasterPair,
    private readonly pointer: Pointer,
    keyboard: Keyboard,
    private readonly keyboardFocus: SeatFocus,
    private readonly actions: UserActions,
  ) {
    actions.permitted.listen(() => this.update());
    pointer.focusChanged.listen(() => this.update());
    pointer.updated.listen(() => this.waiting && this.update());
    keyboard.focusChanged.listen(() => this.update());
  }

  get count(): number {
    return this.bySurface.size;
  }

  set(constraint: Constraint): void {
    this.bySurface.set(constraint.surface, constraint);
    this.update();
    if (this.active) this.pointer.update();
  }

  remove(surface: Handle): void {
    this.bySurface.delete(surface);
    this.update();
    this.pointer.update();
  }

  private update(): void {
    const { focus } = this.pointer;
    const eligible = (): Constraint | undefined =>
      focus && this.isActive(focus) ? this.constraintAt(focus) : undefined;
    const constraint = eligible();
    if (this.claim && constraint?.id === this.claim.constraint.id) {
      this.claim.constraint = constraint;
      if (!this.active || this.active.follow(constraint)) return;
    }
    this.end();
    // Ending a one-shot constraint removes it.
    const next = eligible();
    this.waiting = next !== undefined;
    if (focus && next && this.isInside(focus, next)) this.begin(focus, next);
    else this.fetchPointer();
  }

  /** A game that gets the focus back gets the pointer too, wherever that has gone, unless the user is pressing on its frame. */
  private fetchPointer(): void {
    const { interrupted, devices } = this;
    if (!interrupted?.focus.refresh()) return void (this.interrupted = null);
    const { focus, point } = interrupted;
    if (!this.isActive(focus) || !this.constraintAt(focus)) return;
    this.interrupted = null;
    devices.xi.queryButtons(devices.pointer, (down) => {
      if (!down && this.isActive(focus) && !this.claim) this.pointer.warpTo(focus.toRoot(point));
    });
  }

  /** Android locks the pointer to a toplevel that leaves all input to its subsurfaces. Elsewhere those may be a title bar. */
  private constraintAt({ surface, window }: Placement): Constraint | undefined {
    const own = this.bySurface.get(surface.handle);
    if (own || !window.scene) return own;
    const root = window.scene.surface;
    const inherited = this.bySurface.get(root.handle);
    const stands = inherited?.kind === 'lock' && !inherited.region && !window.targetOf(root)?.region.length;
    return stands ? { ...inherited, hint: null } : undefined;
  }

  private isActive(focus: Placement): boolean {
    const { keyboardFocus } = this;
    return (
      !keyboardFocus.holder('popup') &&
      [undefined, focus.window].includes(keyboardFocus.holder('layer')?.window) &&
      keyboardFocus.window?.id === focus.window.scene?.toplevel &&
      this.actions.permits(focus.surface.clientId)
    );
  }

  private isInside(focus: Placement, constraint: Constraint): boolean {
    const { rootX, rootY } = this.pointer;
    return regionContains(allowedRegion(focus, constraint), focus.surfaceX(rootX), focus.surfaceY(rootY));
  }

  private begin(focus: Placement, constraint: Constraint): void {
    const grab = this.devices.pointerGrabs.claim({ window: focus.window.id }, (granted) => {
      if (granted && this.claim) {
        const enclose = (area: Rect): (() => void) =>
          this.context.barriers.enclose(this.devices.pointer, area);
        this.pointer.confinement = this.active = new ActiveConstraint(
          this.pointer,
          enclose,
          focus,
          this.claim.constraint,
        );
        this.context.toConstraints.constraintToggled(constraint.id, true);
      } else {
        this.claim = null;
        this.waiting = true;
      }
    });
    this.claim = { grab, focus, constraint };
    this.waiting = false;
    this.interrupted = null;
  }

  private end(): void {
    const { claim, active } = this;
    this.pointer.confinement = this.claim = this.active = null;
    active?.lift();
    if (claim) this.warpToHint(claim.focus, claim.constraint);
    claim?.grab.release();
    if (!claim || !active) return;
    const { focus } = claim;
    const point = { x: focus.surfaceX(this.pointer.rootX), y: focus.surfaceY(this.pointer.rootY) };
    if (!this.isActive(focus)) this.interrupted = { focus, point };
    const { id, surface, persistent } = claim.constraint;
    if (!persistent && this.bySurface.get(surface)?.id === id) this.bySurface.delete(surface);
    this.context.toConstraints.constraintToggled(id, false);
  }

  /** Programs move the pointer with a lock that they end at once, before X has even granted our grab. */
  private warpToHint(focus: Placement, { hint }: Constraint): void {
    if (hint && regionContains(focus.target.region, hint.x, hint.y)) this.pointer.warpTo(focus.toRoot(hint));
  }
}
