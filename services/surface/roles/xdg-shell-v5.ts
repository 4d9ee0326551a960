// xdg-shell's unstable version 5, in which a toplevel is called an xdg_surface and a popup has no configures.
import {
  XdgPopupV5,
  XdgShell,
  XdgShellError,
  XdgShellVersion,
  XdgSurfaceV5,
  XdgSurfaceV5ResizeEdge,
  XdgSurfaceV5State as State,
} from '#protocols/xdg-shell-v5';
import { isEmpty, origin, type Point, type Rect } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId, Resource } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { clientRect } from '../core/region';
import type { Role } from '../core/role';
import type { Surface } from '../core/surface';
import type { Output } from '../outputs/output';
import type { ToplevelConfiguration } from '../shell/configure-sequence';
import { Pings } from '../shell/pings';
import { Popup, type PopupFrontEnd } from '../shell/popup';
import { fixedAt } from '../shell/positioner';
import type { Shell } from '../shell/shell';
import { shellWindows, type ShellWindow } from '../shell/shell-window';
import { Toplevel, type ToplevelFrontEnd } from '../shell/toplevel';
import { listOf } from './xdg-shell/xdg-toplevel';

/** The role objects' common life: there is no initial commit, so a window begins with its object. */
class WindowRole implements Role {
  constructor(
    readonly roleName: string,
    private readonly window: ShellWindow,
  ) {
    const { surface, context } = window;
    surface.takeRole(this);
    context.actor.defer(() => {
      if (surface.role !== this) return;
      this.committed(origin);
      surface.treeListener?.treeChanged();
    });
  }

  committed(offset: Point): void {
    this.window.committed(offset);
  }

  surfaceDestroyed(): void {
    this.window.destroy();
    if (this.window.surface.role === this) this.window.surface.role = null;
  }
}

class ToplevelV5 extends XdgSurfaceV5 implements ToplevelFrontEnd {
  private readonly window: Toplevel;
  private readonly role: WindowRole;

  constructor(
    id: NewId,
    surface: Surface,
    private readonly base: ShellV5,
  ) {
    super(id);
    this.window = new Toplevel(base.shell.context, surface, this);
    this.role = new WindowRole(XdgSurfaceV5.interfaceName, this.window);
    base.windows.add(this);
  }

  /** This version has no errors for loops, bad edges, serials or sizes, so those are ignored. */
  setParent(parent: ToplevelV5 | null): void {
    if (!parent?.window.descendsFrom(this.window)) this.window.setParent(parent?.window ?? null);
  }

  setTitle(title: string): void {
    this.window.describe({ title });
  }

  setAppId(appId: string): void {
    this.window.describe({ appId });
  }

  showWindowMenu(seat: Ref, serial: number, x: number, y: number): void {
    this.window.showWindowMenu({ seat, serial }, x, y);
  }

  move(seat: Ref, serial: number): void {
    this.window.beginMoveResize({ seat, serial }, 0);
  }

  resize(seat: Ref, serial: number, edges: number): void {
    if (edges !== 0 && edges in XdgSurfaceV5ResizeEdge) this.window.beginMoveResize({ seat, serial }, edges);
  }

  ackConfigure(serial: number): void {
    this.window.acknowledge(serial);
  }

  setWindowGeometry(x: number, y: number, width: number, height: number): void {
    if (!isEmpty({ width, height })) this.window.setGeometry(clientRect(x, y, width, height));
  }

  setMaximized(): void {
    this.window.requestMode({ maximized: true });
  }

  unsetMaximized(): void {
    this.window.requestMode({ maximized: false });
  }

  setFullscreen(output: Output | null): void {
    this.window.requestMode({ fullscreen: true, monitor: output?.details.id ?? null });
  }

  unsetFullscreen(): void {
    this.window.requestMode({ fullscreen: false, monitor: null });
  }

  setMinimized(): void {
    this.window.minimize();
  }

  configureToplevel(now: ToplevelConfiguration, _before: unknown, serial: number): void {
    const states = listOf([
      [State.maximized, now.maximized],
      [State.fullscreen, now.fullscreen],
      [State.resizing, now.resizing],
      [State.activated, now.activated],
    ]);
    this.sendConfigure(now.size.width, now.size.height, states, serial);
  }

  close(): void {
    this.sendClose();
  }

  ping(onPong: () => void): void {
    this.base.pings.ping(this, onPong);
  }

  protected override cleanUp(): void {
    this.role.surfaceDestroyed();
    this.base.windows.delete(this);
  }
}

class PopupV5 extends XdgPopupV5 implements PopupFrontEnd {
  readonly window: Popup;
  private readonly role: WindowRole | undefined;

  /** `place` is in the parent's surface. */
  constructor(
    id: NewId,
    surface: Surface,
    parent: ShellWindow,
    place: Point,
    private readonly base: ShellV5,
  ) {
    super(id);
    const { context, grabs } = base.shell;
    const corner = parent.requestedGeometry ?? origin;
    this.window = new Popup(
      context,
      surface,
      parent,
      fixedAt(place.x - corner.x, place.y - corner.y),
      grabs,
      this,
    );
    this.role = new WindowRole(XdgPopupV5.interfaceName, this.window);
    base.windows.add(this);
  }

  override destroy(): void {
    if (this.window.popups.length > 0)
      throw new ProtocolError(
        this.base,
        XdgShellError.notTheTopmostPopup,
        `xdg_popup@${this.wireId} was destroyed before its child`,
      );
  }

  configurePopup(_place: Rect, serial: number): void {
    this.window.acknowledge(serial);
  }

  dismissed(): void {
    this.sendPopupDone();
  }

  /** The role is missing if the popup was nested too deep. */
  protected override cleanUp(): void {
    this.role?.surfaceDestroyed();
    this.base.windows.delete(this);
  }
}

class ShellV5 extends XdgShell {
  readonly pings: Pings;
  readonly windows = new Set<Resource>();

  constructor(
    id: NewId,
    readonly shell: Shell,
  ) {
    super(id);
    this.pings = new Pings(shell.context.host, (serial) => this.sendPing(serial));
  }

  override destroy(): void {
    if (this.windows.size > 0)
      throw new ProtocolError(this, XdgShellError.defunctSurfaces, 'destroyed before its surfaces');
  }

  /** The protocol has no code for this, and other compositors use the first. */
  useUnstableVersion(version: XdgShellVersion): void {
    if (version === XdgShellVersion.current) return;
    throw new ProtocolError(
      this,
      0,
      `the client wants unstable version ${version} of xdg_shell, and only version 5 is offered`,
    );
  }

  getXdgSurface(id: NewId, surface: Surface): XdgSurfaceV5 {
    surface.checkRole(XdgSurfaceV5.interfaceName, this, XdgShellError.role);
    return new ToplevelV5(id, surface, this);
  }

  getXdgPopup(
    id: NewId,
    surface: Surface,
    parent: Surface,
    seat: Ref,
    serial: number,
    x: number,
    y: number,
  ): XdgPopupV5 {
    surface.checkRole(XdgPopupV5.interfaceName, this, XdgShellError.role);
    const parentWindow = shellWindows.of(parent);
    if (!parentWindow)
      throw new ProtocolError(
        this,
        XdgShellError.invalidPopupParent,
        `wl_surface@${parent.wireId} is no window`,
      );
    const popup = new PopupV5(id, surface, parentWindow, { x, y }, this);
    this.shell.grabs.add(popup.window, { seat, serial });
    return popup;
  }

  pong(serial: number): void {
    this.pings.pong(serial);
  }
}

export function offerXdgShellV5(shell: Shell): void {
  shell.context.host.offer(ShellV5, (id) => new ShellV5(id, shell));
}
