import type { Point } from '#shared/geometry/rect';
import type { Context } from '../context';
import type { Pointer } from '../pointer/pointer';
import type { Press } from '../seat/press';
import type { MasterPair } from '../seat/master-pair';
import { XiType } from '../x/xi-event';

/** `_NET_WM_MOVERESIZE`'s directions, by `xdg_toplevel.resize_edge`. No edge is a move. */
const directions: Readonly<Record<number, number | undefined>> = {
  5: 0,
  1: 1,
  9: 2,
  8: 3,
  10: 4,
  2: 5,
  6: 6,
  4: 7,
  0: 8,
};
const cancelDirection = 11;
const fromApplication = 1;

/** Lends a button or a finger to the moving or resizing of a window. */
export class MoveResize {
  /** Ends what the window manager is running. */
  private finish: (() => void) | null = null;
  /** The windows that await a drop. */
  private readonly carried = new Set<number>();

  constructor(
    private readonly context: Pick<Context, 'x' | 'atoms' | 'toSurface'>,
    private readonly devices: MasterPair,
    private readonly pointer: Pointer,
  ) {}

  begin(press: Press, window: number, edges: number, builtIn: boolean): void {
    const direction = directions[edges];
    if (direction === undefined) return;
    // A window manager can grab a pointer, but it can't take over a finger that is down.
    const ours = builtIn || press.button === null;
    this.pointer.grab?.dismiss();
    this.context.toSurface.moveResizeBegan(window, edges, ours);
    if (ours) this.follow(press, window);
    else this.handOver(press, window, direction);
  }

  showWindowMenu(window: number, root: Point, builtIn: boolean): void {
    const { context, devices } = this;
    this.pointer.grab?.dismiss();
    this.letGo();
    if (builtIn) context.x.afterRoundTrip(() => context.toSurface.windowMenuDue(window, root));
    else
      context.x.tellWindowManager(window, context.atoms._GTK_SHOW_WINDOW_MENU, [
        devices.pointer,
        root.x,
        root.y,
      ]);
  }

  /** The window manager gets the release, so all that we see of it is a raw event. */
  checkButtons(): void {
    const { finish, devices, carried } = this;
    if (!finish && carried.size === 0) return;
    devices.xi.queryButtons(devices.pointer, (down, root) => {
      if (down) return;
      if (this.finish === finish) finish?.();
      for (const window of carried) this.context.toSurface.dropped(window, root);
      carried.clear();
      this.watchReleases();
    });
  }

  awaitDrop(window: number): void {
    if (this.carried.has(window)) return;
    this.carried.add(window);
    this.watchReleases();
    this.checkButtons();
  }

  private watchReleases(): void {
    const wanted = this.finish !== null || this.carried.size > 0;
    this.devices.wantRawEvents(this, 'pointer', XiType.rawButtonRelease, wanted);
  }

  private follow(press: Press, window: number): void {
    const { context, devices } = this;
    const start = press.origin;
    const grab = press.button === null ? null : devices.pointerGrabs.claim({ window: context.x.root });
    press.capture({
      moved: ({ x, y }) =>
        context.toSurface.moveResizeDragged(window, {
          x: Math.round(x - start.x),
          y: Math.round(y - start.y),
        }),
      ended: () => {
        grab?.release();
        context.toSurface.moveResizeEnded(window);
      },
    });
  }

  private handOver(press: Press, window: number, direction: number): void {
    const { x, atoms, toSurface } = this.context;
    const tell = (action: number): void => {
      const data = [press.origin.x, press.origin.y, action, press.button ?? 0, fromApplication];
      x.tellWindowManager(window, atoms._NET_WM_MOVERESIZE, data);
    };
    const finish = (): void => {
      this.finish = null;
      giveBack();
      this.watchReleases();
      // A window manager whose grab came after the release would drag the window for ever.
      tell(cancelDirection);
      toSurface.moveResizeEnded(window);
      this.pointer.update();
    };
    const giveBack = press.capture({ moved: () => {}, ended: finish });
    this.finish = finish;
    this.watchReleases();
    this.letGo();
    tell(direction);
    this.checkButtons();
  }

  private letGo(): void {
    this.pointer.dropFocus();
    this.devices.pointerGrabs.surrender();
  }
}
