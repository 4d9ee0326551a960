import {
  boundRects,
  growRect,
  intersectRects,
  origin,
  rect,
  scaleRect,
  type Point,
} from '#shared/geometry/rect';
import { link } from '#shared/actor/messaging';
import { cursors } from '#shared/messages/cursors';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import { cursorRoleName, type Role } from '../core/role';
import type { Surface } from '../core/surface';
import { limits } from '../limits';
import { Stage } from '../stage/stage';
import { pixelAreaOf, type Tree } from '../stage/tree';

/** The same in `wl_pointer` and in `zwp_tablet_tool_v2`. */
const roleError = 0;

/** The renderer draws it like any tree, so scale, formats and subsurfaces all work. */
class CursorRole implements Role {
  readonly roleName = cursorRoleName;
  private hotspot = origin;
  private stage: Stage | null = null;

  constructor(private readonly surface: Surface) {
    surface.takeRole(this);
  }

  setHotspot(hotspot: Point): void {
    this.hotspot = hotspot;
    this.committed(origin);
    this.stage?.hurry();
  }

  committed(offset: Point): void {
    const { surface, hotspot } = this;
    this.hotspot = { x: hotspot.x - offset.x, y: hotspot.y - offset.y };
    if (surface.size) this.stage ??= new Stage(surface.context, surface, (tree) => this.layOut(tree));
    else this.surfaceDestroyed();
  }

  surfaceDestroyed(): void {
    this.stage?.destroy();
    this.stage = null;
  }

  private layOut({ bounds }: Tree): boolean {
    const { renderer, desktop } = this.surface.context;
    const { x, y } = scaleRect(rect(this.hotspot.x, this.hotspot.y, 0, 0), desktop.scale);
    // X wants the hotspot inside the image.
    const hotspot = rect(x, y, 1, 1);
    const area = intersectRects(
      boundRects(pixelAreaOf(bounds, desktop.scale), hotspot),
      growRect(hotspot, limits.cursorSide / 2),
    );
    if (this.stage)
      renderer.showAsCursor(this.stage.id, this.surface.handle, area, { x: x - area.x, y: y - area.y });
    return true;
  }
}

export interface CursorRequests {
  setCursor(device: Ref, serial: number, surface: Surface | null, x: number, y: number): void;
}

export function cursorRequests({ actor }: Context): CursorRequests {
  const input = link(actor, cursors);
  return {
    setCursor(device, serial, surface, x, y) {
      if (surface && !(surface.role instanceof CursorRole))
        surface.checkRole(cursorRoleName, device, roleError);
      if (surface)
        (surface.role instanceof CursorRole ? surface.role : new CursorRole(surface)).setHotspot({ x, y });
      input.surfaceChosen(device, serial, surface?.handle ?? null);
    },
  };
}
