import { WlCompositor } from '#protocols/wayland';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { needsPreferredScale } from './preferred-scale';
import { ClientRegion } from './region';
import { Surface } from './surface';

export function offerCompositor(context: Context): void {
  class Compositor extends WlCompositor {
    private needsScale = false;

    createSurface(id: NewId): Surface {
      const surface = new Surface(id, context);
      // The decision waits for the requests that came with this one, which may bind more globals.
      if (surface.version >= 6) context.actor.defer(() => surface.alive && this.reportScale(surface));
      return surface;
    }

    createRegion(id: NewId): ClientRegion {
      return new ClientRegion(id);
    }

    /** A scale of 1 goes without saying. So does the transform: X turns the picture for a rotated monitor. */
    private reportScale(surface: Surface): void {
      const send = (scale: number): void => {
        this.needsScale ||= needsPreferredScale(this.client);
        if (this.needsScale) surface.sendPreferredBufferScale(scale);
      };
      surface.destroyed.listen(context.scales.follow(surface, send, Math.ceil, 1));
    }
  }
  context.host.offer(Compositor, (id) => new Compositor(id));
}
