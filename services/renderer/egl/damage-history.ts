import { coarsen, unite, type Region } from '#shared/geometry/region';

const longestAge = 4;
const mostBoxes = 64;

/** What the last frames changed, which a back buffer that missed them must catch up on. */
export class DamageHistory {
  /** Newest first. */
  private readonly frames: Region[] = [];

  /** Records a frame, and returns what to draw for it in a buffer that was last shown `age` frames ago. */
  advance(damage: Region, age: number, whole: Region): Region {
    const known = age > 0 && age <= this.frames.length;
    const stale = known ? coarsen(this.frames.slice(0, age - 1).reduce(unite, damage), mostBoxes) : whole;
    if (this.frames.unshift(damage) > longestAge) this.frames.pop();
    return stale;
  }
}
