import {
  boundRects,
  growRect,
  intersectRects,
  origin,
  rect,
  scaleRect,
  type Point,
} from '#shared/geometry/rect';
import { link, serve } from '#shared/actor/messaging';
import { cursorResults, cursors, type SurfaceCursor } from '#shared/messages/cursors';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import { cursorRoleName, type Role } from '../core/role';
import { Surface } from '../core/surface';
import { limits } from '../limits';
import { FrameScheduler } from '../scene/frame-scheduler';
import { pixelAreaOf, type Tree } from '../scene/tree';

/** The same in `wl_pointer` and in `zwp_tablet_tool_v2`. */
const roleError = 0;

/** The renderer draws it like any tree, so scale, formats and subsurfaces all work. */
class CursorRole implements Role {
  readonly roleName = cursorRoleName;
  private anchor = origin;
  /** The sum of its commits' offsets. */
  private travel = origin;
  private requests = 0;
  private frames: FrameScheduler | null = null;

  constructor(
    private readonly context: Context,
    private readonly surface: Surface,
  ) {
    surface.takeRole(this);
  }

  /** Only input can check the serial, but waiting for that would show the next image with the old hotspot. */
  setHotspot({ x, y }: Point): SurfaceCursor {
    this.anchorAt({ x: x + this.travel.x, y: y + this.travel.y });
    return { surface: this.surface.ref, request: ++this.requests, anchor: this.anchor };
  }

  refused(request: number, standing: SurfaceCursor): void {
    if (request === this.requests) this.anchorAt(standing.anchor);
  }

  committed(offset: Point): void {
    const { surface, travel } = this;
    this.travel = { x: travel.x + offset.x, y: travel.y + offset.y };
    if (surface.size) this.frames ??= new FrameScheduler(this.context, surface, (tree) => this.layOut(tree));
    else this.surfaceDestroyed();
  }

  surfaceDestroyed(): void {
    this.frames?.destroy();
    this.frames = null;
  }

  private anchorAt(anchor: Point): void {
    this.anchor = anchor;
    this.committed(origin);
    this.frames?.redrawNow();
  }

  private layOut({ bounds }: Tree): boolean {
    const { renderer, scales } = this.context;
    const scale = scales.of(this.surface);
    const { anchor, travel } = this;
    const { x, y } = scaleRect(rect(anchor.x - travel.x, anchor.y - travel.y, 0, 0), scale);
    // X wants the hotspot inside the image.
    const hotspot = rect(x, y, 1, 1);
    const area = intersectRects(
      boundRects(pixelAreaOf(bounds, scale), hotspot),
      growRect(hotspot, limits.cursorSide / 2),
    );
    if (this.frames)
      renderer.showAsCursor(this.frames.id, this.surface.handle, area, { x: x - area.x, y: y - area.y });
    return true;
  }
}

export interface CursorRequests {
  setCursor(device: Ref, serial: number, surface: Surface | null, x: number, y: number): void;
}

function cursorRoleOf(context: Context, surface: Surface, device: Ref): CursorRole {
  if (surface.role instanceof CursorRole) return surface.role;
  surface.checkRole(cursorRoleName, device, roleError);
  return new CursorRole(context, surface);
}

export function cursorRequests(context: Context): CursorRequests {
  const { actor, host } = context;
  const input = link(actor, cursors);
  serve(actor, cursorResults, {
    cursorShown(cursor, over) {
      const [surface, home] = [host.find(cursor), host.find(over)];
      if (surface instanceof Surface && home instanceof Surface) context.scales.settle(surface, home);
    },
    cursorRefused(request, standing) {
      const surface = host.find(standing.surface);
      if (surface instanceof Surface && surface.role instanceof CursorRole)
        surface.role.refused(request, standing);
    },
  });
  return {
    setCursor(device, serial, surface, x, y) {
      input.surfaceChosen(
        device,
        serial,
        surface && cursorRoleOf(context, surface, device).setHotspot({ x, y }),
      );
    },
  };
}
