// KDE's way to say where a window's menus are on the session bus. Beside a global menu, Qt hides its own bar.
import { OrgKdeKwinAppmenu, OrgKdeKwinAppmenuManager } from '#protocols/appmenu';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { SurfaceDescription } from './surface-description';

class Appmenu extends OrgKdeKwinAppmenu {
  constructor(
    id: NewId,
    private readonly window: SurfaceDescription,
  ) {
    super(id);
  }

  setAddress(service: string, path: string): void {
    this.window.describe({ menu: { service, path } });
  }

  protected override cleanUp(): void {
    this.window.describe({ menu: null });
    this.window.stop();
  }
}

class Manager extends OrgKdeKwinAppmenuManager {
  create(id: NewId, surface: Surface): Appmenu {
    return new Appmenu(id, new SurfaceDescription(surface));
  }
}

export function offerAppmenu({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
