import { WlCompositor, WlFixes } from '#protocols/wayland';
import type { NewId } from '#shared/wayland/resource';
import { needsPreferredScale } from './preferred-scale';
import { ClientRegion } from './region';
import { Surface, type SurfaceContext } from './surface';

/** Its one real request, `destroy_registry`, is the gateway's. */
class Fixes extends WlFixes {}

export function offerCompositor(context: SurfaceContext): void {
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
  context.host.offer(Fixes, (id) => new Fixes(id));
}
