import {
  WpFractionalScaleManagerV1,
  WpFractionalScaleManagerV1Error,
  WpFractionalScaleV1,
} from '#protocols/fractional-scale-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { Scales } from '../outputs/scales';
import { OnlyOne } from '../only-one';

const onePerSurface = new OnlyOne(
  WpFractionalScaleV1.interfaceName,
  WpFractionalScaleManagerV1Error.fractionalScaleExists,
);

class FractionalScale extends WpFractionalScaleV1 {
  private readonly stopFollowing: () => void;

  constructor(id: NewId, surface: Surface, scales: Scales) {
    super(id);
    const in120ths = (scale: number): number => Math.round(scale * 120);
    this.stopFollowing = scales.follow(surface, (scale) => this.sendPreferredScale(scale), in120ths);
  }

  protected override cleanUp(): void {
    this.stopFollowing();
  }
}

export function offerFractionalScale({ host, scales }: Context): void {
  class Manager extends WpFractionalScaleManagerV1 {
    getFractionalScale(id: NewId, surface: Surface): WpFractionalScaleV1 {
      return onePerSurface.create(this, surface, () => new FractionalScale(id, surface, scales));
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
