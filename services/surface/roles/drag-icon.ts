import type { SurfaceGuests } from '#protocols/dispatch-surface';
import { WlDataDeviceError } from '#protocols/wayland';
import { link, serve } from '#shared/actor/messaging';
import { moveRect, origin, type Point } from '#shared/geometry/rect';
import { dragIcons, dragRequests } from '#shared/messages/drag';
import type { Handle } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Role } from '../core/role';
import type { Surface } from '../core/surface';
import { SurfaceWindow, type Layout, type WindowOwner } from '../window/surface-window';
import { dragIconTraits } from '../window/traits';
import { pixelAreaOf, type Tree } from '../scene/tree';

const roleName = 'drag icon';

class DragIcon implements Role, WindowOwner {
  readonly roleName = roleName;
  /** The drags that were started with it and have not ended. */
  drags = 0;
  private window: SurfaceWindow | null = null;
  /** From the pointer to the surface's corner. */
  private offset = origin;
  private pointer: Point | null = null;

  constructor(
    private readonly context: Context,
    private readonly surface: Surface,
  ) {
    surface.takeRole(this);
    this.committed(origin);
  }

  follow(pointer: Point): void {
    const { screen, scales } = this.context;
    this.pointer = pointer;
    scales.settle(this.surface, screen.monitorAt({ ...pointer, width: 1, height: 1 }));
    this.window?.frames.treeChanged();
  }

  committed({ x, y }: Point): void {
    this.offset = { x: this.offset.x + x, y: this.offset.y + y };
    if (this.surface.size)
      this.window ??= new SurfaceWindow(this.context, this.surface, dragIconTraits, this);
    else this.surfaceDestroyed();
  }

  layOut({ bounds }: Tree): Layout | null {
    if (!this.pointer) return null;
    const scale = this.context.scales.of(this.surface);
    const fromPointer = pixelAreaOf(moveRect(bounds, this.offset.x, this.offset.y), scale);
    return {
      area: pixelAreaOf(bounds, scale),
      position: moveRect(fromPointer, this.pointer.x, this.pointer.y),
    };
  }

  surfaceDestroyed(): void {
    this.window?.destroy();
    this.window = null;
  }

  end(): void {
    this.surfaceDestroyed();
    this.surface.role = null;
  }
}

export function dragRequestsOf(context: Context): SurfaceGuests['wlDataDevice'] {
  const { actor } = context;
  const selection = link(actor, dragRequests);
  const icons = new Map<Handle, DragIcon>();
  actor.gauge('dragIcons', () => icons.size);
  actor.onReplaced('selection', () => {
    for (const icon of icons.values()) icon.end();
    icons.clear();
  });
  serve(actor, dragIcons, {
    moveIcon: (handle, rootPosition) => icons.get(handle)?.follow(rootPosition),
    dropIcon: (handle) => {
      const icon = icons.get(handle);
      if (!icon || --icon.drags > 0) return;
      icon.end();
      icons.delete(handle);
    },
  });
  return {
    startDrag(device, source, from: Surface, surface: Surface | null, serial) {
      if (surface) {
        if (!icons.has(surface.handle)) surface.checkRole(roleName, device, WlDataDeviceError.role);
        const icon = icons.get(surface.handle) ?? new DragIcon(context, surface);
        context.scales.settle(surface, from);
        icon.drags++;
        icons.set(surface.handle, icon);
      }
      selection.startDrag(device, source, from.ref, surface?.handle ?? null, serial);
    },
  };
}
