import { WlRegion } from '#protocols/wayland';
import { clamp, rect, type Rect } from '#shared/geometry/rect';
import { emptyRegion, piecesOf, regionOfRects, subtract, unite, type Region } from '#shared/geometry/region';
import { LimitError } from '#shared/wayland/protocol-error';
import { Quota } from '#shared/wayland/quota';
import { limits } from '../limits';
import { requestSteps } from './workload';

const farthest = 1 << 29;
const mostWaitingRects = 256;
/** So few cost less to combine than to count. */
const mostFreeBoxes = 8;

export const boxQuota = new Quota(limits.heldBoxes, 'boxes in all its regions');

/** Clients write "everything" with the largest numbers there are, whose sums would overflow. */
export function clientRect(x: number, y: number, width: number, height: number): Rect {
  const left = clamp(x, -farthest, farthest);
  const top = clamp(y, -farthest, farthest);
  return rect(left, top, clamp(x + width, left, farthest) - left, clamp(y + height, top, farthest) - top);
}

export class ClientRegion extends WlRegion {
  private region = emptyRegion;
  /** A run of additions or of subtractions, which is cheaper to apply at once. */
  private waiting: Rect[] = [];
  private adding = true;
  private readonly holdBoxes = boxQuota.shareOf(this.client);

  add(x: number, y: number, width: number, height: number): void {
    this.change(true, clientRect(x, y, width, height));
  }

  subtract(x: number, y: number, width: number, height: number): void {
    this.change(false, clientRect(x, y, width, height));
  }

  /** Its value now, which later requests leave alone. */
  snapshot(): Region {
    if (this.waiting.length === 0) return this.region;
    const change = regionOfRects(this.waiting);
    if (this.region.length + change.length > mostFreeBoxes * 4)
      requestSteps.charge(this.client, piecesOf([this.region, change]));
    this.region = (this.adding ? unite : subtract)(this.region, change);
    this.waiting = [];
    if (this.region.length > limits.regionBoxes * 4)
      throw new LimitError(`a region of more than ${limits.regionBoxes} boxes`);
    this.holdBoxes(this.region.length / 4);
    return this.region;
  }

  protected override cleanUp(): void {
    this.holdBoxes(0);
  }

  private change(adding: boolean, area: Rect): void {
    if (adding !== this.adding || this.waiting.length === mostWaitingRects) this.snapshot();
    this.adding = adding;
    this.holdBoxes(this.region.length / 4 + this.waiting.push(area));
  }
}
