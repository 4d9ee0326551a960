import type { Rect } from '#shared/geometry/rect';
import type { XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card16, card32, pad, request } from '#shared/x/layout';

const version = { major: card32, minor: card32 };
const queryVersion = request(0, version, version);
const createBarrier = request(31, {
  barrier: card32,
  window: card32,
  x1: card16,
  y1: card16,
  x2: card16,
  y2: card16,
  passage: card32,
  _: pad(2),
  deviceCount: card16,
  device: card16,
});
const destroyBarrier = request(32, { barrier: card32 });

enum Passage {
  rightwards = 1,
  downwards = 2,
  leftwards = 4,
  upwards = 8,
}

const barriersVersion = 5;

/** XFIXES pointer barriers. They stop only relative devices, and old servers have none. */
export class Barriers {
  static async open(x: XConnection): Promise<Barriers> {
    const fixes = await XExtension.open(x, 'XFIXES');
    const reply = await fixes?.ask(queryVersion, { major: barriersVersion, minor: 0 });
    return new Barriers(x, reply && reply.major >= barriersVersion ? fixes : null);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly fixes: XExtension | null,
  ) {}

  /** Shuts a master pointer into an area of the root window. Returns the function that frees it. */
  enclose(device: number, area: Rect): () => void {
    const { x, fixes } = this;
    if (!fixes) return () => {};
    const far = 0x7fff;
    const clamp = (edge: number): number => Math.min(Math.max(edge, 0), far);
    const [left, top, right, bottom] = [area.x, area.y, area.x + area.width, area.y + area.height].map(clamp);
    // Lines that cross the whole screen leave no gap at the corners.
    const barriers = [
      { passage: Passage.rightwards, x1: left, y1: 0, x2: left, y2: far },
      { passage: Passage.leftwards, x1: right, y1: 0, x2: right, y2: far },
      { passage: Passage.downwards, x1: 0, y1: top, x2: far, y2: top },
      { passage: Passage.upwards, x1: 0, y1: bottom, x2: far, y2: bottom },
    ].map((line) => {
      const barrier = x.ids.allocate();
      fixes.sendUnchecked(createBarrier, { barrier, window: x.root, ...line, deviceCount: 1, device });
      return barrier;
    });
    return () => {
      for (const barrier of barriers) {
        fixes.sendUnchecked(destroyBarrier, { barrier });
        x.ids.release(barrier);
      }
    };
  }
}
