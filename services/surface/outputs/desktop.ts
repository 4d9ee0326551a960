import type { Config } from '#shared/config';
import type { Rect } from '#shared/geometry/rect';
import { monitorAt, type Monitor, type Screen, type ScreenChanges } from '#shared/messages/screen';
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

  /** X pixels per surface unit. */
  get scale(): number {
    return this.lockedScale ?? this.screen.scale;
  }

  /** The scale that clients are asked to draw at. */
  get clientScale(): number {
    return this.lockedScale ?? this.config.outputScale ?? this.screen.scale;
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

  /** Calls `listener` whenever the client scale, in some `unit`, differs from the `known` one. Returns how to stop. */
  followScale(listener: (scale: number) => void, unit: (scale: number) => number, known = 0): () => void {
    let last = known;
    const check = (): void => {
      const scale = unit(this.clientScale);
      if (scale !== last) listener((last = scale));
    };
    check();
    return this.changed.listen(check);
  }

  monitorAt(rootArea: Rect): Monitor {
    return monitorAt(this.monitors, rootArea);
  }
}
