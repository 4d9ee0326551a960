import {
  OrgKdeKwinServerDecoration,
  OrgKdeKwinServerDecorationManager,
  OrgKdeKwinServerDecorationMode as Mode,
} from '#protocols/server-decoration';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { ScreenState } from '../outputs/screen-state';
import { toplevelOf, type Toplevel } from '../shell/toplevel';

function defaultModeOf(screen: ScreenState): Mode {
  return screen.hasWindowManager ? Mode.server : Mode.client;
}

/** KDE's protocol, which GTK uses. It belongs to the surface, whose toplevel may come later. */
class Decoration extends OrgKdeKwinServerDecoration {
  private readonly stopFollowing: () => void;
  private mode: Mode;
  private applied: { readonly toplevel: Toplevel | null; readonly decorated: boolean } | null = null;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    screen: ScreenState,
  ) {
    super(id);
    this.stopFollowing = surface.applied.listen(() => this.apply());
    this.sendMode((this.mode = defaultModeOf(screen)));
    this.apply();
  }

  /** It is always granted. Clients that are told "no" ask again, for ever. */
  requestMode(mode: number): void {
    if (!(mode in Mode)) return;
    this.sendMode((this.mode = mode));
    this.apply();
  }

  protected override cleanUp(): void {
    this.stopFollowing();
    this.mode = Mode.client;
    this.apply();
  }

  private apply(): void {
    const toplevel = toplevelOf(this.surface);
    const decorated = this.mode === Mode.server;
    if (toplevel !== this.applied?.toplevel || decorated !== this.applied.decorated)
      toplevel?.describe({ decorated });
    this.applied = { toplevel, decorated };
  }
}

export function offerServerDecoration({ host, screen }: Context): void {
  class Manager extends OrgKdeKwinServerDecorationManager {
    create(id: NewId, surface: Surface): OrgKdeKwinServerDecoration {
      return new Decoration(id, surface, screen);
    }
  }
  host.offer(Manager, (id) => {
    const manager = new Manager(id);
    manager.sendDefaultMode(defaultModeOf(screen));
    return manager;
  });
}
