import { XdgPositionerConstraintAdjustment as Adjustment } from '#protocols/xdg-shell';
import { ZxdgPositionerV6Anchor as Anchor, ZxdgShellV6 } from '#protocols/xdg-shell-v6';
import type { NewId } from '#shared/wayland/resource';
import type { Direction, Side } from '../../shell/positioner';
import type { Shell } from '../../shell/shell';
import { PositionerResource } from './xdg-positioner';
import { WmBase } from './xdg-wm-base';

// On the wire, v6 is version 1 of the stable protocol but for its positioner's enums. A test holds the
// signature files to that, so the stable classes serve both.

class PositionerV6 extends PositionerResource {
  protected override get defaultAdjustments(): number {
    return Adjustment.none;
  }

  override setAnchorRect(x: number, y: number, width: number, height: number): void {
    if (width === 0 || height === 0) throw this.invalid(`anchor rectangle of ${width}x${height}`);
    super.setAnchorRect(x, y, width, height);
  }

  protected override directionOf(edges: number, what: string): Direction {
    const side = (low: Anchor, high: Anchor): Side => {
      if (edges & low && edges & high) throw this.invalid(`${what} ${edges}, which has opposite edges`);
      return edges & low ? -1 : edges & high ? 1 : 0;
    };
    return { x: side(Anchor.left, Anchor.right), y: side(Anchor.top, Anchor.bottom) };
  }
}

class ShellV6 extends WmBase {
  static override readonly interfaceName = ZxdgShellV6.interfaceName;
  static override readonly latestVersion = ZxdgShellV6.latestVersion;

  override createPositioner(id: NewId): PositionerResource {
    return new PositionerV6(id);
  }
}

export function offerXdgShellV6(shell: Shell): void {
  shell.context.host.offer(ShellV6, (id) => new ShellV6(id, shell));
}
