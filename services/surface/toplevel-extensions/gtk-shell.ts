// What GTK says to X through properties and client messages, and xdg-shell has no words for.
import {
  GtkShell1,
  GtkSurface1,
  GtkSurface1EdgeConstraint as Resizable,
  GtkSurface1State as State,
} from '#protocols/gtk-shell';
import { activationOf, Edge, type WindowDescription } from '#shared/messages/windows';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { ToplevelConfiguration } from '../shell/configure-sequence';
import { toplevelOf, type Toplevel } from '../shell/toplevel';

const edges = [
  { edge: Edge.top, tiled: State.tiledTop, resizable: Resizable.resizableTop },
  { edge: Edge.right, tiled: State.tiledRight, resizable: Resizable.resizableRight },
  { edge: Edge.bottom, tiled: State.tiledBottom, resizable: Resizable.resizableBottom },
  { edge: Edge.left, tiled: State.tiledLeft, resizable: Resizable.resizableLeft },
];

/** It belongs to the surface, whose toplevel may come later or be replaced. */
class GtkSurface extends GtkSurface1 {
  toplevel: Toplevel | null = null;
  private description: Partial<WindowDescription> = {};
  private readonly stopWatchingSurface: () => void;
  private stopWatchingToplevel: (() => void) | undefined;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
    this.stopWatchingSurface = surface.committing.listen(() => this.findToplevel());
    this.findToplevel();
  }

  setDbusProperties(
    applicationId: string | null,
    appMenuPath: string | null,
    menubarPath: string | null,
    windowPath: string | null,
    applicationPath: string | null,
    busName: string | null,
  ): void {
    this.describe({
      gtkApplication: {
        _GTK_APPLICATION_ID: applicationId,
        _GTK_APP_MENU_OBJECT_PATH: appMenuPath,
        _GTK_MENUBAR_OBJECT_PATH: menubarPath,
        _GTK_WINDOW_OBJECT_PATH: windowPath,
        _GTK_APPLICATION_OBJECT_PATH: applicationPath,
        _GTK_UNIQUE_BUS_NAME: busName,
      },
    });
  }

  setModal(): void {
    this.describe({ modal: true });
  }

  unsetModal(): void {
    if (this.description.modal) this.describe({ modal: false });
  }

  /** The times of our input events are the X server's. */
  present(time: number): void {
    this.findToplevel()?.activate({ time, startupId: null, wanted: 'focus' });
  }

  requestFocus(startupId: string | null): void {
    if (startupId) this.findToplevel()?.activate({ ...activationOf(startupId), wanted: 'focus' });
  }

  protected override cleanUp(): void {
    this.stopWatchingSurface();
    this.stopWatchingToplevel?.();
  }

  private describe(changes: Partial<WindowDescription>): void {
    this.description = { ...this.description, ...changes };
    this.findToplevel()?.describe(changes);
  }

  private findToplevel(): Toplevel | null {
    const toplevel = toplevelOf(this.surface);
    if (toplevel === this.toplevel) return toplevel;
    this.stopWatchingToplevel?.();
    this.stopWatchingToplevel = toplevel?.configuring.listen((configuration) =>
      this.configure(configuration),
    );
    toplevel?.describe(this.description);
    return (this.toplevel = toplevel);
  }

  /** From version 2, GTK offers no resize handle on an edge that it has not been told is resizable. */
  private configure({ tiledEdges, constrainedEdges }: ToplevelConfiguration): void {
    const tiled = edges.filter(({ edge }) => tiledEdges & edge).map((one) => one.tiled);
    const free = edges.filter(({ edge }) => !(constrainedEdges & edge));
    this.sendConfigure(Uint32Array.from(this.version < 2 && tiled.length > 0 ? [State.tiled] : tiled));
    this.sendConfigureEdges(Uint32Array.from(free, ({ resizable }) => resizable));
  }
}

export function offerGtkShell({ host, input, bridge }: Context): void {
  class Shell extends GtkShell1 {
    constructor(id: NewId) {
      super(id);
      // No X desktop is known to show a program's menus for it, so GTK shows them itself.
      this.sendCapabilities(0);
    }

    getGtkSurface(id: NewId, surface: Surface): GtkSurface1 {
      return new GtkSurface(id, surface);
    }

    setStartupId(startupId: string | null): void {
      if (startupId) bridge.announceStartup('remove', startupId);
    }

    notifyLaunch(startupId: string): void {
      bridge.announceStartup('new', startupId);
    }

    systemBell(surface: GtkSurface | null): void {
      input.ringBell(surface?.toplevel?.toplevelXid ?? 0);
    }
  }
  host.offer(Shell, (id) => new Shell(id));
}
