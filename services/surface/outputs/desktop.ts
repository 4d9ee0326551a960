import type { Config } from '#shared/config';
import type { Rect } from '#shared/geometry/rect';
import {
  monitorAt,
  monitorScale,
  type Monitor,
  type Screen,
  type ScreenChanges,
} from '#shared/messages/screen';
import { Signal } from '#shared/signal';

/** The X desktop as the bridge last described it. No client is served before it first has. */
export class Desktop implements ScreenChanges {
  readonly changed = new Signal();
  private screen: Screen = { monitors: [], scale: 1, composited: false, windowManagerSupports: null };
  private lockedScale: number | null = null;

  constructor(private readonly config: Config) {}

  get monitors(): readonly Monitor[] {
    return this.screen.monitors;
  }

  get composited(): boolean {
    return this.screen.composited;
  }

  get hasWindowManager(): boolean {
    return this.screen.windowManagerSupports !== null;
  }

  supports(hint: string): boolean {
    return this.screen.windowManagerSupports?.includes(hint) ?? false;
  }

  screenChanged(screen: Screen): void {
    this.screen = screen;
    this.changed.emit();
  }

  lockScale(scale: number | null): void {
    this.lockedScale = scale;
    this.changed.emit();
  }

  /** X pixels per surface unit on the monitor of that name, which need not be plugged in. */
  scaleOn(name: string): number {
    return this.lockedScale ?? monitorScale(this.config, name, this.screen.scale);
  }

  /** The scale that clients are asked to draw at, for what is shown at `scale`. */
  clientScale(scale: number): number {
    return this.lockedScale ?? this.config.outputScale ?? scale;
  }

  resourcesChanged(): void {
    if (this.monitors.length > 0) this.changed.emit();
  }

  monitorAt(rootArea: Rect): Monitor {
    return monitorAt(this.monitors, rootArea);
  }
}
