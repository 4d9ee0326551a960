import type { Monitor } from '#shared/messages/screen';
import { Signal } from '#shared/signal';
import { Surface } from '../core/surface';
import type { ScreenState } from './screen-state';

/** The scale of each surface tree: that of the monitor which its role has put it on, and until then the primary's. */
export class Scales {
  private readonly changed = new Signal<[screenChanged: boolean]>();
  /** A monitor's name, or the surface of the window that it belongs to. */
  private readonly homes = new WeakMap<Surface, string | Surface>();

  constructor(private readonly screen: ScreenState) {
    screen.changed.listen(() => this.changed.emit(true));
  }

  /** X pixels per surface unit. */
  of(surface: Surface): number {
    return this.screen.scaleOn(this.monitorNameOf(surface));
  }

  settle(surface: Surface, home: Monitor | Surface): void {
    const before = this.of(surface);
    if (!(home instanceof Surface)) this.homes.set(surface, home.name);
    else if (!this.chainOf(home).includes(surface)) this.homes.set(surface, home);
    if (this.of(surface) !== before) this.changed.emit(false);
  }

  /** Calls `listener` when the desktop changes, or the surface's scale. Returns how to stop. */
  watch(surface: Surface, listener: () => void): () => void {
    let last = this.of(surface);
    return this.changed.listen((screenChanged) => {
      const before = last;
      last = this.of(surface);
      if (screenChanged || last !== before) listener();
    });
  }

  /** Calls `listener` whenever the scale to draw at, in some `unit`, differs from the `known` one. Returns how to stop. */
  follow(
    surface: Surface,
    listener: (scale: number) => void,
    unit: (scale: number) => number,
    known = 0,
  ): () => void {
    let last = known;
    const check = (): void => {
      const scale = unit(this.screen.clientScale(this.of(surface)));
      if (scale !== last) listener((last = scale));
    };
    check();
    return this.watch(surface, check);
  }

  private monitorNameOf(surface: Surface): string {
    const last = this.chainOf(surface).at(-1);
    return typeof last === 'string' ? last : this.screen.monitors[0].name;
  }

  private chainOf(surface: Surface): (Surface | string)[] {
    const chain: (Surface | string)[] = [];
    let next: Surface | string | undefined = surface;
    for (; next instanceof Surface; next = this.homes.get(next)) chain.push(next);
    return next === undefined ? chain : [...chain, next];
  }
}
