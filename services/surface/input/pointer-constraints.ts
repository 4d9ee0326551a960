import {
  ZwpConfinedPointerV1,
  ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
  ZwpPointerConstraintsV1Error,
  ZwpPointerConstraintsV1Lifetime as Lifetime,
} from '#protocols/pointer-constraints-v1';
import { WpPointerWarpV1 } from '#protocols/pointer-warp-v1';
import { link, serve } from '#shared/actor/messaging';
import { coarsen, type Region } from '#shared/geometry/region';
import {
  constraintResults,
  pointerConstraints,
  type Constraint,
  type PointerConstraints,
} from '#shared/messages/pointer-constraints';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Handle, Ref } from '#shared/wire/ref';
import { Addon } from '#shared/wayland/addon';
import type { Context } from '../context';
import type { ClientRegion } from '../core/region';
import type { Surface } from '../core/surface';
import { limits } from '../limits';

type Request = [id: NewId, surface: Surface, pointer: Ref, region: ClientRegion | null, lifetime: Lifetime];

/** Input crosses it with the surface's input region. */
function constraintRegionOf(region: ClientRegion | null): Region | null {
  return region && coarsen(region.snapshot(), limits.constraintBoxes);
}

interface Registry {
  readonly input: PointerConstraints;
  readonly byId: Map<Handle, LockedPointer | ConfinedPointer>;
  /** The seats for which each surface has a constraint that is not defunct. */
  readonly seats: Addon<Surface, Set<number>>;
}

/** What a lock and a confinement share: double-buffered state, of which input gets a copy. */
class ConstraintState {
  /** Whether it can never hold again: it was a one-shot, or its surface has gone. */
  private defunct = false;
  private readonly stopListening: () => void;

  constructor(
    private readonly registry: Registry,
    private readonly surface: Surface,
    private constraint: Constraint,
  ) {
    this.stopListening = surface.destroyed.listen(() => this.retire());
    registry.input.constraintChanged(constraint);
  }

  setPending<Field extends 'region' | 'hint'>(field: Field, value: Constraint[Field]): void {
    if (this.defunct) return;
    this.surface.pending.setState(`${field} of constraint ${this.constraint.id}`, () => {
      this.constraint = { ...this.constraint, [field]: value };
      if (!this.defunct) this.registry.input.constraintChanged(this.constraint);
    });
  }

  deactivated(): void {
    if (!this.constraint.persistent) this.retire();
  }

  resend(): void {
    if (!this.defunct) this.registry.input.constraintChanged(this.constraint);
  }

  dispose(): void {
    this.retire();
    this.registry.byId.delete(this.constraint.id);
  }

  private retire(): void {
    if (this.defunct) return;
    this.defunct = true;
    this.stopListening();
    this.registry.seats.of(this.surface)?.delete(this.constraint.seat);
    this.registry.input.constraintRemoved(this.constraint.seat, this.constraint.surface);
  }
}

class LockedPointer extends ZwpLockedPointerV1 {
  constructor(
    id: NewId,
    readonly state: ConstraintState,
  ) {
    super(id);
  }

  setCursorPositionHint(x: number, y: number): void {
    this.state.setPending('hint', { x, y });
  }

  setRegion(region: ClientRegion | null): void {
    this.state.setPending('region', constraintRegionOf(region));
  }

  announce(active: boolean): void {
    if (active) this.sendLocked();
    else this.sendUnlocked();
  }

  protected override cleanUp(): void {
    this.state.dispose();
  }
}

class ConfinedPointer extends ZwpConfinedPointerV1 {
  constructor(
    id: NewId,
    readonly state: ConstraintState,
  ) {
    super(id);
  }

  setRegion(region: ClientRegion | null): void {
    this.state.setPending('region', constraintRegionOf(region));
  }

  announce(active: boolean): void {
    if (active) this.sendConfined();
    else this.sendUnconfined();
  }

  protected override cleanUp(): void {
    this.state.dispose();
  }
}

class Manager extends ZwpPointerConstraintsV1 {
  constructor(
    id: NewId,
    private readonly registry: Registry,
  ) {
    super(id);
  }

  lockPointer(...request: Request): LockedPointer {
    return this.register(new LockedPointer(request[0], this.constrain('lock', request)));
  }

  confinePointer(...request: Request): ConfinedPointer {
    return this.register(new ConfinedPointer(request[0], this.constrain('confine', request)));
  }

  private register<T extends LockedPointer | ConfinedPointer>(object: T): T {
    this.registry.byId.set(object.handle, object);
    return object;
  }

  private constrain(
    kind: Constraint['kind'],
    [id, surface, { key: seat }, clientRegion, lifetime]: Request,
  ): ConstraintState {
    const seats = this.registry.seats.of(surface) ?? new Set();
    if (seats.has(seat)) {
      const reason = `wl_surface@${surface.wireId} already has a constraint for this seat`;
      throw new ProtocolError(this, ZwpPointerConstraintsV1Error.alreadyConstrained, reason);
    }
    const region = constraintRegionOf(clientRegion);
    const persistent = lifetime === Lifetime.persistent;
    this.registry.seats.set(surface, seats.add(seat));
    const constraint = { id: id.handle, kind, seat, surface: surface.handle, persistent, region, hint: null };
    return new ConstraintState(this.registry, surface, constraint);
  }
}

/** And pointer-warp, whose request must not overtake the end of a lock. */
export function offerPointerConstraints({ actor, host }: Context): void {
  const registry: Registry = {
    input: link(actor, pointerConstraints),
    byId: new Map(),
    seats: new Addon(),
  };
  serve(actor, constraintResults, {
    constraintToggled(id, active) {
      const object = registry.byId.get(id);
      object?.announce(active);
      if (!active) object?.state.deactivated();
    },
  });
  actor.onReplaced('input', () => registry.byId.forEach(({ state }) => state.resend()));
  host.offer(Manager, (id) => new Manager(id, registry));
  class Warp extends WpPointerWarpV1 {
    warpPointer(surface: Surface, pointer: Ref, x: number, y: number, serial: number): void {
      registry.input.warp(pointer.key, surface.ref, { x, y }, serial);
    }
  }
  host.offer(Warp, (id) => new Warp(id));
}
