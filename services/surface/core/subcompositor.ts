import { WlSubcompositor, WlSubcompositorError, WlSubsurface, WlSubsurfaceError } from '#protocols/wayland';
import { origin, type Point } from '#shared/geometry/rect';
import { LimitError, ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';
import { Quota } from '#shared/wayland/quota';
import { limits } from '../limits';
import type { Scales } from '../outputs/scales';
import type { Role } from './role';
import type { Surface, SurfaceContext } from './surface';
import { requestSteps } from './workload';

const roleName = 'wl_subsurface';
const quota = new Quota(limits.subsurfaces, 'subsurfaces');
/** Going through a list of siblings costs a fraction of a step for each. */
const stepsForSibling = 1 / 8;

/** A parent's stacking order as requested, which its next commit makes real. */
class Family {
  private static readonly byParent = new Addon<Surface, Family>();
  readonly order: Surface[];
  private changed = false;

  static of(parent: Surface): Family {
    return Family.byParent.of(parent) ?? new Family(parent);
  }

  private constructor(private readonly parent: Surface) {
    Family.byParent.set(parent, this);
    this.order = [parent];
    parent.committing.listen(() => this.setPendingOrder());
    parent.destroyed.listen(() => {
      for (const member of this.order.splice(0)) if (member !== parent) member.parent = null;
    });
  }

  /** How many levels of subsurfaces are below `surface`. */
  static heightOf(surface: Surface): number {
    requestSteps.charge(surface.client, 1);
    const children = Family.byParent.of(surface)?.order.filter((member) => member !== surface) ?? [];
    return children.reduce((height, child) => Math.max(height, 1 + Family.heightOf(child)), 0);
  }

  add(child: Surface): void {
    this.spendOnOrder();
    child.parent = this.parent;
    child.position = origin;
    this.order.push(child);
    this.changed = true;
  }

  place(child: Surface, sibling: Surface, above: boolean): void {
    this.spendOnOrder();
    this.order.splice(this.order.indexOf(child), 1);
    this.order.splice(this.order.indexOf(sibling) + Number(above), 0, child);
    this.changed = true;
  }

  /** Unlike the other changes, this takes effect at once. */
  remove(child: Surface): void {
    const { parent } = this;
    child.parent = null;
    // A client that has gone loses its newest objects first, and those are usually on top.
    for (const members of [this.order, parent.stack]) {
      const index = members.lastIndexOf(child);
      if (index >= 0) members.splice(index, 1);
    }
    parent.waitingChildren.delete(child);
    parent.root.treeListener?.treeChanged();
  }

  private spendOnOrder(): void {
    requestSteps.charge(this.parent.client, this.order.length * stepsForSibling);
  }

  private setPendingOrder(): void {
    if (!this.changed) return;
    this.spendOnOrder();
    const { parent } = this;
    const order = [...this.order];
    this.changed = false;
    parent.pending.setState(
      'subsurface order',
      () => (parent.stack = order.filter((member) => member === parent || member.parent === parent)),
    );
  }
}

class Subsurface extends WlSubsurface implements Role {
  readonly roleName = roleName;
  readonly mustEndFirst = true;
  private sync = true;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
    surface.takeRole(this);
  }

  /** Null once the object is inert. */
  private get parent(): Surface | null {
    return this.surface.role === this ? this.surface.parent : null;
  }

  get synchronized(): boolean {
    return this.parent !== null && (this.sync || this.parent.role?.synchronized === true);
  }

  setPosition(x: number, y: number): void {
    this.parent?.pending.setState(`position of ${this.handle}`, () => {
      if (this.parent) this.surface.position = { x, y };
    });
  }

  placeAbove(sibling: Surface): void {
    this.place(sibling, true);
  }

  placeBelow(sibling: Surface): void {
    this.place(sibling, false);
  }

  setSync(): void {
    this.sync = true;
  }

  setDesync(): void {
    this.sync = false;
    if (this.parent) flushFreed(this.surface);
  }

  committed({ x, y }: Point): void {
    const { position } = this.surface;
    if (x !== 0 || y !== 0) this.surface.position = { x: position.x + x, y: position.y + y };
  }

  surfaceDestroyed(): void {
    this.leave();
  }

  protected override cleanUp(): void {
    this.leave();
    quota.charge(this.client, -1);
  }

  private leave(): void {
    const { parent, surface } = this;
    if (parent) Family.of(parent).remove(surface);
    if (surface.role === this) surface.role = null;
  }

  private place(sibling: Surface, above: boolean): void {
    const { parent, surface } = this;
    if (!parent) return;
    if (sibling === surface || (sibling !== parent && sibling.parent !== parent)) {
      throw new ProtocolError(
        this,
        WlSubsurfaceError.badSurface,
        `wl_surface@${sibling.wireId} is neither a sibling nor the parent`,
      );
    }
    Family.of(parent).place(surface, sibling, above);
  }
}

/** Applies the cached commits of a surface that has stopped waiting, and of those that waited only through it. */
function flushFreed(surface: Surface): void {
  requestSteps.charge(surface.client, 1);
  if (surface.role?.synchronized) return;
  surface.flushCache();
  for (const child of surface.stack) if (child !== surface) flushFreed(child);
}

class Subcompositor extends WlSubcompositor {
  constructor(
    id: NewId,
    private readonly scales: Scales,
  ) {
    super(id);
  }

  getSubsurface(id: NewId, surface: Surface, parent: Surface): WlSubsurface {
    surface.checkRole(roleName, this, WlSubcompositorError.badSurface);
    let depth = 1 + Family.heightOf(surface);
    for (let ancestor: Surface | null = parent; ancestor; ancestor = ancestor.parent) {
      if (ancestor === surface) {
        throw new ProtocolError(
          this,
          WlSubcompositorError.badParent,
          `wl_surface@${surface.wireId} would be its own ancestor`,
        );
      }
      if (ancestor.parent) depth++;
    }
    if (depth > limits.subsurfaceDepth)
      throw new LimitError(`subsurfaces nested more than ${limits.subsurfaceDepth} deep`);
    quota.charge(this.client, 1);
    Family.of(parent).add(surface);
    this.scales.settle(surface, parent);
    return new Subsurface(id, surface);
  }
}

export function offerSubcompositor({ host, scales }: SurfaceContext): void {
  host.offer(Subcompositor, (id) => new Subcompositor(id, scales));
}
