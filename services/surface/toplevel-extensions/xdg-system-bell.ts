import { XdgSystemBellV1 } from '#protocols/xdg-system-bell-v1';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { shellWindows } from '../shell/shell-window';

export function offerSystemBell({ host, input }: Context): void {
  class SystemBell extends XdgSystemBellV1 {
    ring(surface: Surface | null): void {
      input.ringBell((surface && shellWindows.of(surface.root)?.toplevelXid) ?? 0);
    }
  }
  host.offer(SystemBell, (id) => new SystemBell(id));
}
