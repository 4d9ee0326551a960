import { WlShell, WlShellError, WlShellSurface, WlShellSurfaceTransient } from '#protocols/wayland';
import { isEmpty, origin, sameSize, type Point, type Rect } from '#shared/geometry/rect';
import type { ModeRequest } from '#shared/messages/windows';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Role } from '../core/role';
import type { Surface } from '../core/surface';
import type { Output } from '../outputs/output';
import { Pings } from '../shell/pings';
import { Popup, type PopupFrontEnd } from '../shell/popup';
import { fixedAt } from '../shell/positioner';
import type { Shell } from '../shell/shell';
import { shellWindows, type ShellWindow } from '../shell/shell-window';
import { Toplevel, type ToplevelFrontEnd } from '../shell/toplevel';
import type { ToplevelConfiguration } from '../shell/configure-sequence';

/** This protocol has no acknowledgements, so the commit after a configure counts as its answer. */
class ShellSurface extends WlShellSurface implements Role, ToplevelFrontEnd, PopupFrontEnd {
  readonly roleName = WlShellSurface.interfaceName;
  private readonly pings: Pings;
  private window: ShellWindow | null = null;
  private title = '';
  private appId = '';
  private resizeEdges = 0;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly shell: Shell,
  ) {
    super(id);
    this.pings = new Pings(shell.context.host, (serial) => this.sendPing(serial));
    surface.takeRole(this);
  }

  private get toplevel(): Toplevel | null {
    return this.window instanceof Toplevel ? this.window : null;
  }

  pong(serial: number): void {
    this.pings.pong(serial);
  }

  move(seat: Ref, serial: number): void {
    this.toplevel?.beginMoveResize({ seat, serial }, 0);
  }

  resize(seat: Ref, serial: number, edges: number): void {
    this.resizeEdges = edges & 15;
    if (this.resizeEdges !== 0) this.toplevel?.beginMoveResize({ seat, serial }, this.resizeEdges);
  }

  setToplevel(): void {
    this.becomeToplevel({}, null);
  }

  setTransient(parent: Surface, x: number, y: number, flags: number): void {
    if (flags & WlShellSurfaceTransient.inactive) this.becomePopup(parent, x, y);
    else this.becomeToplevel({}, parent);
  }

  setFullscreen(_method: number, _framerate: number, output: Output | null): void {
    this.becomeToplevel({ fullscreen: true, monitor: output?.details.id ?? null }, null);
  }

  setPopup(seat: Ref, serial: number, parent: Surface, x: number, y: number): void {
    this.shell.grabs.add(this.becomePopup(parent, x, y), { seat, serial });
  }

  setMaximized(): void {
    this.becomeToplevel({ maximized: true }, null);
  }

  setTitle(title: string): void {
    this.toplevel?.describe({ title });
    this.title = title;
  }

  setClass(appId: string): void {
    this.toplevel?.describe({ appId });
    this.appId = appId;
  }

  committed(offset: Point): void {
    if (!this.window?.window) this.toplevel?.describe({ title: this.title, appId: this.appId });
    this.window?.committed(offset);
  }

  surfaceDestroyed(): void {
    this.cleanUp();
  }

  configureToplevel(now: ToplevelConfiguration, before: ToplevelConfiguration | null, serial: number): void {
    const { size, resizing } = now;
    const isNews = !isEmpty(size) && !(before && sameSize(size, before.size));
    if (isNews) this.sendConfigure(resizing ? this.resizeEdges : 0, size.width, size.height);
    this.window?.acknowledge(serial);
  }

  configurePopup(_place: Rect, serial: number): void {
    this.window?.acknowledge(serial);
  }

  dismissed(): void {
    this.sendPopupDone();
  }

  /** There is no event for it, and ending the client is what X does to programs that can't be asked. */
  close(): void {
    this.shell.context.host.disconnect(this.clientId, 'its window was closed');
  }

  ping(onPong: () => void): void {
    this.pings.ping(this, onPong);
  }

  protected override cleanUp(): void {
    this.window?.destroy();
    this.window = null;
  }

  private becomeToplevel(mode: Partial<ModeRequest>, parentSurface: Surface | null): void {
    const changesMode = this.toplevel !== null || Object.keys(mode).length > 0;
    if (!this.toplevel) this.cleanUp();
    const toplevel = this.toplevel ?? new Toplevel(this.shell.context, this.surface, this);
    this.window = toplevel;
    const parent = parentSurface && shellWindows.of(parentSurface);
    toplevel.setParent(parent instanceof Toplevel && !parent.descendsFrom(toplevel) ? parent : null);
    if (changesMode) toplevel.requestMode({ maximized: false, fullscreen: false, monitor: null, ...mode });
    this.begin();
  }

  private becomePopup(parent: Surface, x: number, y: number): Popup {
    this.cleanUp();
    const popup = new Popup(
      this.shell.context,
      this.surface,
      shellWindows.of(parent) ?? null,
      fixedAt(x, y),
      this.shell.grabs,
      this,
    );
    this.window = popup;
    this.shell.context.actor.defer(() => this.begin());
    return popup;
  }

  /** There is no initial commit either: the request itself takes effect, on any buffer that is there. */
  private begin(): void {
    if (!this.surface.alive) return;
    this.committed(origin);
    this.surface.treeListener?.treeChanged();
  }
}

export function offerWlShell(shell: Shell): void {
  class ShellGlobal extends WlShell {
    getShellSurface(id: NewId, surface: Surface): WlShellSurface {
      surface.checkRole(WlShellSurface.interfaceName, this, WlShellError.role);
      return new ShellSurface(id, surface, shell);
    }
  }
  shell.context.host.offer(ShellGlobal, (id) => new ShellGlobal(id));
}
