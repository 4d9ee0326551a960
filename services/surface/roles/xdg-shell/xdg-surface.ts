import { XdgSurface, XdgSurfaceError, XdgWmBaseError } from '#protocols/xdg-shell';
import type { Point } from '#shared/geometry/rect';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId, Resource } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';
import { clientRect } from '../../core/region';
import type { Role } from '../../core/role';
import type { Surface } from '../../core/surface';
import type { ShellWindow } from '../../shell/shell-window';
import { PopupResource } from './xdg-popup';
import type { PositionerResource } from './xdg-positioner';
import { ToplevelResource } from './xdg-toplevel';
import type { WmBase } from './xdg-wm-base';

/** An `xdg_toplevel` or an `xdg_popup`. */
export interface RoleObject extends Resource {
  readonly window: ShellWindow;
  checkCommit(): void;
}

/** A surface is a toplevel or a popup for life, even across `xdg_surface`s. */
const kinds = new Addon<Surface, 'xdg_toplevel' | 'xdg_popup'>();

export class XdgSurfaceResource extends XdgSurface implements Role {
  readonly roleName = XdgSurface.interfaceName;
  /** It stays after it is destroyed, to take late acknowledgements. */
  private roleObject: RoleObject | null = null;

  constructor(
    id: NewId,
    readonly base: WmBase,
    readonly surface: Surface,
  ) {
    super(id);
    surface.takeRole(this);
    base.surfaces.add(this);
  }

  get mustEndFirst(): boolean {
    return this.roleObject?.alive ?? false;
  }

  override destroy(): void {
    if (this.roleObject?.alive)
      throw new ProtocolError(this, XdgSurfaceError.defunctRoleObject, 'destroyed before its role object');
  }

  getToplevel(id: NewId): ToplevelResource {
    this.becomeA('xdg_toplevel');
    return (this.roleObject = new ToplevelResource(id, this));
  }

  getPopup(id: NewId, parent: XdgSurfaceResource | null, positioner: PositionerResource): PopupResource {
    this.becomeA('xdg_popup');
    if (parent && !parent.roleObject?.alive) {
      throw new ProtocolError(
        this.base,
        XdgWmBaseError.invalidPopupParent,
        `xdg_surface@${parent.wireId} is no toplevel or popup`,
      );
    }
    return (this.roleObject = new PopupResource(id, this, parent?.roleObject?.window ?? null, positioner));
  }

  setWindowGeometry(x: number, y: number, width: number, height: number): void {
    const { window } = this.constructed();
    if (width <= 0 || height <= 0)
      throw new ProtocolError(
        this,
        XdgSurfaceError.invalidSize,
        `invalid window geometry of ${width}x${height}`,
      );
    window.setGeometry(clientRect(x, y, width, height));
  }

  ackConfigure(serial: number): void {
    if (this.constructed().window.acknowledge(serial)) return;
    throw new ProtocolError(
      this,
      XdgSurfaceError.invalidSerial,
      `no configure with the serial ${serial} awaits an answer`,
    );
  }

  /** Some clients attach a buffer without the initial commit, and then wait for their configure. */
  bufferAttached(): void {
    if (!this.roleObject)
      throw new ProtocolError(
        this,
        XdgSurfaceError.unconfiguredBuffer,
        'a buffer came before the role and its configure',
      );
    this.roleObject.window.beginOnce();
  }

  checkCommit(): void {
    if (this.roleObject?.alive) this.roleObject.checkCommit();
  }

  committed(offset: Point): void {
    this.roleObject?.window.committed(offset);
  }

  surfaceDestroyed(): void {
    this.roleObject?.window.destroy();
  }

  protected override cleanUp(): void {
    this.base.surfaces.delete(this);
    if (this.surface.role === this) this.surface.role = null;
  }

  private becomeA(kind: 'xdg_toplevel' | 'xdg_popup'): void {
    if (this.roleObject?.alive)
      throw new ProtocolError(this, XdgSurfaceError.alreadyConstructed, 'it already has a role object');
    const before = kinds.of(this.surface) ?? kind;
    if (before !== kind)
      throw new ProtocolError(
        this.base,
        XdgWmBaseError.role,
        `wl_surface@${this.surface.wireId} already has the role ${before}`,
      );
    kinds.set(this.surface, kind);
  }

  private constructed(): RoleObject {
    if (!this.roleObject)
      throw new ProtocolError(this, XdgSurfaceError.notConstructed, 'it needs a role first');
    return this.roleObject;
  }
}
