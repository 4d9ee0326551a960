import { WlCompositor } from '#protocols/wayland';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { ClientRegion } from './region';
import { Surface } from './surface';

export function offerCompositor(context: Context): void {
  class Compositor extends WlCompositor {
    createSurface(id: NewId): Surface {
      const surface = new Surface(id, context);
      // A scale of 1 goes without saying. So does the transform: X turns the picture for a rotated monitor.
      surface.destroyed.listen(
        context.desktop.followScale((scale) => surface.sendPreferredBufferScale(scale), Math.ceil, 1),
      );
      return surface;
    }

    createRegion(id: NewId): ClientRegion {
      return new ClientRegion(id);
    }
  }
  context.host.offer(Compositor, (id) => new Compositor(id));
}
