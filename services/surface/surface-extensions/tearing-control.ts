import {
  WpTearingControlManagerV1,
  WpTearingControlManagerV1Error,
  WpTearingControlV1,
  WpTearingControlV1PresentationHint as Hint,
} from '#protocols/tearing-control-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

const controls = new OnlyOne(
  WpTearingControlV1.interfaceName,
  WpTearingControlManagerV1Error.tearingControlExists,
);

class TearingControl extends WpTearingControlV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
  }

  setPresentationHint(hint: Hint): void {
    this.surface.pending.setState('tearing', () => (this.surface.mayTear = hint === Hint.async));
  }

  protected override cleanUp(): void {
    this.setPresentationHint(Hint.vsync);
  }
}

class Manager extends WpTearingControlManagerV1 {
  getTearingControl(id: NewId, surface: Surface): WpTearingControlV1 {
    return controls.create(this, surface, () => new TearingControl(id, surface));
  }
}

export function offerTearingControl({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
