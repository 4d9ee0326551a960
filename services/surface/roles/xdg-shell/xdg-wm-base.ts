import { XdgWmBase, XdgWmBaseError, type XdgSurface } from '#protocols/xdg-shell';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Surface } from '../../core/surface';
import { Pings } from '../../shell/pings';
import type { Shell } from '../../shell/shell';
import { PositionerResource } from './xdg-positioner';
import { XdgSurfaceResource } from './xdg-surface';

export class WmBase extends XdgWmBase {
  readonly pings: Pings;
  readonly surfaces = new Set<XdgSurface>();

  constructor(
    id: NewId,
    readonly shell: Shell,
  ) {
    super(id);
    this.pings = new Pings(shell.context.host, (serial) => this.sendPing(serial));
    shell.selection.shellBound(this.clientId);
  }

  override destroy(): void {
    if (this.surfaces.size > 0)
      throw new ProtocolError(this, XdgWmBaseError.defunctSurfaces, 'destroyed before its surfaces');
  }

  createPositioner(id: NewId): PositionerResource {
    return new PositionerResource(id);
  }

  getXdgSurface(id: NewId, surface: Surface): XdgSurface {
    surface.checkRole(XdgSurfaceResource.interfaceName, this, XdgWmBaseError.role);
    if (surface.hasBuffer) {
      throw new ProtocolError(
        this,
        XdgWmBaseError.invalidSurfaceState,
        `wl_surface@${surface.wireId} already has a buffer`,
      );
    }
    return new XdgSurfaceResource(id, this, surface);
  }

  pong(serial: number): void {
    this.pings.pong(serial);
  }
}

export function offerXdgShell(shell: Shell): void {
  shell.context.host.offer(WmBase, (id) => new WmBase(id, shell));
}
