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

/** The X screen as the bridge last described it. No client is served before it first has. */
export class ScreenState implements ScreenChanges {
  readonly changed = new Signal();
  private state: Screen = { monitors: [], scale: 1, composited: false, windowManagerSupports: null };
  private lockedScale: number | null = null;

  constructor(private readonly config: Config) {}

  get monitors(): readonly Monitor[] {
    return this.state.monitors;
  }

  get composited(): boolean {
    return this.state.composited;
  }

  get hasWindowManager(): boolean {
    return this.state.windowManagerSupports !== null;
  }

  supports(hint: string): boolean {
    return this.state.windowManagerSupports?.includes(hint) ?? false;
  }

  screenChanged(screen: Screen): void {
    this.state = screen;
    this.changed.emit();
  }

  lockScale(scale: number | null): void {
    this.lockedScale = scale;
    this.changed.emit();
  }

  /** X pixels per surface unit on the monitor of that name, which need not be plugged in. */
  scaleOn(name: string): number {
    return this.lockedScale ?? monitorScale(this.config, name, this.state.scale);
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
