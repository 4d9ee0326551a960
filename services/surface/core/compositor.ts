import { readFileSync } from 'node:fs';
import { WlCompositor, WlFixes } from '#protocols/wayland';
import type { Client } from '#shared/wayland/client';
import type { NewId } from '#shared/wayland/resource';
import { ClientRegion } from './region';
import { Surface, type SurfaceContext } from './surface';

/** A client that binds one of these was written when `wl_surface` version 6 existed, or about then. */
const contemporaries = ['wp_fractional_scale_manager_v1', 'wp_cursor_shape_manager_v1'];

/** libwayland has known the event since 1.22. Its file is named after its minor version. */
function hasOldLibwayland(pid: number): boolean {
  try {
    const minor = /libwayland-client\.so\.0\.(\d+)\./.exec(readFileSync(`/proc/${pid}/maps`, 'latin1'))?.[1];
    return Number(minor) < 22;
  } catch {
    return false;
  }
}

/**
 * Whether to send `wl_surface.preferred_buffer_scale`. Old programs bind whatever version is offered, and abort at an
 * event that is newer than they are. So the event is left out for a client that can learn the scale from the
 * outputs that it is on, unless that client shows that it is new enough to rely on the event.
 */
export function needsPreferredScale({ boundVersions, pid }: Client): boolean {
  if (contemporaries.some((name) => boundVersions.has(name))) return true;
  const learnsFromOutputs = (boundVersions.get('wl_output') ?? 0) >= 2;
  if (learnsFromOutputs && (boundVersions.get('xdg_wm_base') ?? 0) < 6) return false;
  return !hasOldLibwayland(pid);
}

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
