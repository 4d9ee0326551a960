import type { Rect } from '#shared/geometry/rect';
import type { XConnection } from '#shared/x/connection';
import { XRequest } from '#shared/x/request';

enum Request {
  queryVersion = 0,
  createBarrier = 31,
  destroyBarrier = 32,
}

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
    const opcode = (await x.queryExtension('XFIXES'))?.majorOpcode;
    const reply =
      opcode && (await x.ask(new XRequest(opcode, Request.queryVersion).card32(barriersVersion, 0)));
    return new Barriers(x, reply && reply.readUInt32LE(8) >= barriersVersion ? opcode : null);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly opcode: number | null,
  ) {}

  /** Shuts a master pointer into an area of the root window. Returns the function that frees it. */
  enclose(device: number, area: Rect): () => void {
    const { x, opcode } = this;
    if (opcode === null) return () => {};
    const far = 0x7fff;
    const clamp = (edge: number): number => Math.min(Math.max(edge, 0), far);
    const [left, top, right, bottom] = [area.x, area.y, area.x + area.width, area.y + area.height].map(clamp);
    // Lines that cross the whole screen leave no gap at the corners.
    const barriers = [
      [Passage.rightwards, left, 0, left, far],
      [Passage.leftwards, right, 0, right, far],
      [Passage.downwards, 0, top, far, top],
      [Passage.upwards, 0, bottom, far, bottom],
    ].map(([passage, ...line]) => {
      const barrier = x.ids.allocate();
      const request = new XRequest(opcode, Request.createBarrier).card32(barrier, x.root).card16(...line);
      x.sendUnchecked(request.card32(passage).card16(0, 1, device));
      return barrier;
    });
    return () => {
      for (const barrier of barriers) {
        x.sendUnchecked(new XRequest(opcode, Request.destroyBarrier).card32(barrier));
        x.ids.release(barrier);
      }
    };
  }
}
