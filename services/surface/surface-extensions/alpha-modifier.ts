import {
  WpAlphaModifierSurfaceV1,
  WpAlphaModifierSurfaceV1Error,
  WpAlphaModifierV1,
  WpAlphaModifierV1Error,
} from '#protocols/alpha-modifier-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

const modifiers = new OnlyOne(
  WpAlphaModifierSurfaceV1.interfaceName,
  WpAlphaModifierV1Error.alreadyConstructed,
);
const opaque = 0xffffffff;

class AlphaModifier extends WpAlphaModifierSurfaceV1 {
  private factor = opaque;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
  }

  setMultiplier(factor: number): void {
    if (!this.surface.alive)
      throw new ProtocolError(this, WpAlphaModifierSurfaceV1Error.noSurface, 'its surface is destroyed');
    if (factor === this.factor) return;
    this.factor = factor;
    this.surface.pending.setState('alpha', () => (this.surface.alpha = factor / opaque));
  }

  protected override cleanUp(): void {
    if (this.surface.alive) this.setMultiplier(opaque);
  }
}

class Manager extends WpAlphaModifierV1 {
  getSurface(id: NewId, surface: Surface): WpAlphaModifierSurfaceV1 {
    return modifiers.create(this, surface, () => new AlphaModifier(id, surface));
  }
}

export function offerAlphaModifier({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
