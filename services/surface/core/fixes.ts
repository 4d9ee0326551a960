import { WlFixes } from '#protocols/wayland';
import type { Context } from '../context';

/** Its one real request, `destroy_registry`, is the gateway's. */
class Fixes extends WlFixes {}

export function offerFixes({ host }: Context): void {
  host.offer(Fixes, (id) => new Fixes(id));
}
