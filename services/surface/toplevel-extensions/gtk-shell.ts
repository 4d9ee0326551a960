// What GTK says to X through properties and client messages, and xdg-shell has no words for.
import {
  GtkShell1,
  GtkSurface1,
  GtkSurface1EdgeConstraint as Resizable,
  GtkSurface1State as State,
} from '#protocols/gtk-shell';
import { activationOf, Edge } from '#shared/messages/windows';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import type { ToplevelConfiguration } from '../shell/configure-sequence';
import { SurfaceDescription } from './surface-description';

const edges = [
  { edge: Edge.top, tiled: State.tiledTop, resizable: Resizable.resizableTop },
  { edge: Edge.right, tiled: State.tiledRight, resizable: Resizable.resizableRight },
  { edge: Edge.bottom, tiled: State.tiledBottom, resizable: Resizable.resizableBottom },
  { edge: Edge.left, tiled: State.tiledLeft, resizable: Resizable.resizableLeft },
];

class GtkSurface extends GtkSurface1 {
  readonly window: SurfaceDescription;
  private stopWatchingToplevel: (() => void) | undefined;

  constructor(id: NewId, surface: Surface) {
    super(id);
    this.window = new SurfaceDescription(surface, (toplevel) => {
      this.stopWatchingToplevel?.();
      this.stopWatchingToplevel = toplevel?.configuring.listen((configuration) =>
        this.configure(configuration),
      );
    });
    this.window.findToplevel();
  }

  setDbusProperties(
    applicationId: string | null,
    appMenuPath: string | null,
    menubarPath: string | null,
    windowPath: string | null,
    applicationPath: string | null,
    busName: string | null,
  ): void {
    this.window.describe({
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
    this.window.describe({ modal: true });
  }

  unsetModal(): void {
    if (this.window.said.modal) this.window.describe({ modal: false });
  }

  /** The times of our input events are the X server's. */
  present(time: number): void {
    this.window.findToplevel()?.activate({ time, startupId: null, wanted: 'focus' });
  }

  requestFocus(startupId: string | null): void {
    if (startupId) this.window.findToplevel()?.activate({ ...activationOf(startupId), wanted: 'focus' });
  }

  protected override cleanUp(): void {
    this.window.stop();
    this.stopWatchingToplevel?.();
  }

  /** From version 2, GTK offers no resize handle on an edge that it has not been told is resizable. */
  private configure({ tiledEdges, constrainedEdges }: ToplevelConfiguration): void {
    const tiled = edges.filter(({ edge }) => tiledEdges & edge).map((one) => one.tiled);
    const free = edges.filter(({ edge }) => !(constrainedEdges & edge));
    this.sendConfigure(Uint32Array.from(this.version < 2 && tiled.length > 0 ? [State.tiled] : tiled));
    this.sendConfigureEdges(Uint32Array.from(free, ({ resizable }) => resizable));
  }
}

export function offerGtkShell({ host, input, bridge, launches }: Context): void {
  class Shell extends GtkShell1 {
    constructor(id: NewId) {
      super(id);
      // GTK then keeps its own menu bar, which is within reach with a global menu and without.
      this.sendCapabilities(0);
      launches.selfActivating.add(this.client);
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
      input.ringBell(surface?.window.findToplevel()?.toplevelXid ?? 0);
    }
  }
  host.offer(Shell, (id) => new Shell(id));
}
