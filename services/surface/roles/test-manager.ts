import { TestManager, TestManagerError, TestScaleLock, TestSurface } from '#protocols/test-manager';
import { origin } from '#shared/geometry/rect';
import type { WindowStatus } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Role } from '../core/role';
import type { Surface } from '../core/surface';
import { SurfaceWindow, type Layout, type WindowOwner } from '../window/surface-window';
import { testTraits } from '../window/traits';
import { pixelAreaOf, type Tree } from '../scene/tree';

const roleName = 'test_surface';
const mostScale = 64;

class TestRole extends TestSurface implements Role, WindowOwner {
  readonly roleName = roleName;
  private window: SurfaceWindow | null = null;
  private mapped = false;
  private announced = false;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly context: Context,
  ) {
    super(id);
    surface.takeRole(this);
    this.committed();
  }

  committed(): void {
    if (this.mapped && !this.surface.size) this.closeWindow();
    this.mapped = this.surface.size !== null;
    this.window ??= new SurfaceWindow(this.context, this.surface, testTraits, this);
  }

  layOut({ bounds }: Tree): Layout {
    return {
      area: pixelAreaOf(bounds, this.context.scales.of(this.surface)),
      position: this.window?.status?.area ?? origin,
    };
  }

  statusChanged({ visible }: WindowStatus): void {
    const { window } = this;
    if (!visible || !window || this.announced) return;
    this.announced = true;
    window.frames.redrawNow(() => this.sendMapped(window.main.xid, this.context.config.display));
  }

  windowReplaced(): void {
    this.announced = false;
  }

  surfaceDestroyed(): void {
    this.closeWindow();
  }

  protected override cleanUp(): void {
    this.closeWindow();
    this.surface.role = null;
  }

  private closeWindow(): void {
    this.window?.destroy();
    this.window = null;
    this.announced = false;
  }
}

export function offerTestManager(context: Context): void {
  const { host, screen, config } = context;
  let lock: ScaleLock | null = null;

  function lockScale(scale: number, blamed: Ref): void {
    if (scale < 1 || scale > mostScale) {
      throw new ProtocolError(
        blamed,
        TestManagerError.invalidScale,
        `the scale ${scale} is not from 1 to ${mostScale}`,
      );
    }
    screen.lockScale(scale);
  }

  class ScaleLock extends TestScaleLock {
    setScale(scale: number): void {
      lockScale(scale, this);
    }

    protected override cleanUp(): void {
      screen.lockScale(null);
    }
  }

  class Manager extends TestManager {
    getTestSurface(id: NewId, surface: Surface): TestSurface {
      surface.checkRole(roleName, this, TestManagerError.rolePresent);
      return new TestRole(id, surface, context);
    }

    getScaleLock(id: NewId, scale: number): TestScaleLock {
      if (lock?.alive)
        throw new ProtocolError(this, TestManagerError.scaleLockExists, 'the scale is already locked');
      lockScale(scale, this);
      return (lock = new ScaleLock(id));
    }
  }

  if (!config.testProtocol) return;
  host.offer(Manager, (id) => {
    const manager = new Manager(id);
    manager.sendDisplayString(config.display);
    return manager;
  });
}
