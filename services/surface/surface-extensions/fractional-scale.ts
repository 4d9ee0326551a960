import {
  WpFractionalScaleManagerV1,
  WpFractionalScaleManagerV1Error,
  WpFractionalScaleV1,
} from '#protocols/fractional-scale-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { Desktop } from '../outputs/desktop';
import { OnlyOne } from '../only-one';

const scales = new OnlyOne(
  WpFractionalScaleV1.interfaceName,
  WpFractionalScaleManagerV1Error.fractionalScaleExists,
);

class FractionalScale extends WpFractionalScaleV1 {
  private readonly stopFollowing: () => void;

  constructor(id: NewId, desktop: Desktop) {
    super(id);
    const in120ths = (scale: number): number => Math.round(scale * 120);
    this.stopFollowing = desktop.followScale((scale) => this.sendPreferredScale(scale), in120ths);
  }

  protected override cleanUp(): void {
    this.stopFollowing();
  }
}

export function offerFractionalScale({ host, desktop }: Context): void {
  class Manager extends WpFractionalScaleManagerV1 {
    getFractionalScale(id: NewId, surface: Surface): WpFractionalScaleV1 {
      return scales.create(this, surface, () => new FractionalScale(id, desktop));
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
