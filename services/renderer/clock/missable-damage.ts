import type { Actor } from '#shared/actor/actor';
import { coarsen, emptyRegion, unite, type Region } from '#shared/geometry/region';
import { Alarm } from './alarm';

/** Long enough for an animation's next frame to come first. */
const stillMilliseconds = 50;
const mostBoxes = 16;

/**
 * mutter can miss what is drawn while it is reading a window, and then shows the old pixels until they
 * change again. Such damage is drawn once more after it has finished: with the next frame, or else by `repaint`.
 */
export class MissableDamage {
  private region = emptyRegion;
  private readonly alarm: Alarm;

  constructor(actor: Actor, repaint: (region: Region) => void) {
    this.alarm = new Alarm(actor, () => repaint(this.take()));
  }

  /** For a frame that is drawn while the compositing manager may be reading. */
  add(damage: Region): void {
    this.alarm.clear();
    this.region = coarsen(unite(this.region, damage), mostBoxes);
  }

  /** For any other frame, which draws this too. */
  take(): Region {
    const { region } = this;
    this.alarm.clear();
    this.region = emptyRegion;
    return region;
  }

  compositorFinished(): void {
    if (this.region.length > 0) this.alarm.set(stillMilliseconds);
  }
}
