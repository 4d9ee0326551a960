import type { Monitor } from '#shared/messages/screen';
import { Signal } from '#shared/signal';
import { Surface } from '../core/surface';
import type { ScreenState } from './screen-state';

/** More than subsurfaces and popups may nest. A client could chain more by ending their roles. */
const longestChain = 256;

interface Followers {
  /** The surfaces whose home it is. */
  readonly guests: Set<Surface>;
  readonly moved: Signal;
}

/** The scale of each surface tree: that of the monitor which its role has put it on, and until then the primary's. */
export class Scales {
  private readonly followers = new WeakMap<Surface, Followers>();
  /** A monitor's name, or the surface of the window that it belongs to. */
  private readonly homes = new WeakMap<Surface, string | Surface>();

  constructor(private readonly screen: ScreenState) {}

  /** X pixels per surface unit. */
  of(surface: Surface): number {
    return this.screen.scaleOn(this.monitorNameOf(surface));
  }

  settle(surface: Surface, home: Monitor | Surface): void {
    const before = this.of(surface);
    if (home instanceof Surface && this.chainOf(home).includes(surface)) return;
    this.leaveHome(surface);
    if (!this.homes.has(surface)) surface.destroyed.listen(() => this.leaveHome(surface));
    this.homes.set(surface, home instanceof Surface ? home : home.name);
    if (home instanceof Surface) this.followersOf(home).guests.add(surface);
    if (this.of(surface) === before) return;
    // A set's loop also visits what is added meanwhile.
    const moved = new Set([surface]);
    for (const each of moved) for (const guest of this.followersOf(each).guests) moved.add(guest);
    for (const each of moved) this.followersOf(each).moved.emit();
  }

  /** Calls `listener` when the screen changes, or the surface's scale. Returns how to stop. */
  watch(surface: Surface, listener: () => void): () => void {
    const stops = [this.screen.changed.listen(listener), this.followersOf(surface).moved.listen(listener)];
    return () => stops.forEach((stop) => stop());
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

  private leaveHome(surface: Surface): void {
    const home = this.homes.get(surface);
    if (home instanceof Surface) this.followersOf(home).guests.delete(surface);
  }

  private followersOf(surface: Surface): Followers {
    const followers = this.followers.get(surface) ?? { guests: new Set(), moved: new Signal() };
    this.followers.set(surface, followers);
    return followers;
  }

  private monitorNameOf(surface: Surface): string {
    const last = this.chainOf(surface).at(-1);
    return typeof last === 'string' ? last : this.screen.monitors[0].name;
  }

  private chainOf(surface: Surface): (Surface | string)[] {
    const chain: (Surface | string)[] = [];
    let next: Surface | string | undefined = surface;
    for (; next instanceof Surface && chain.length < longestChain; next = this.homes.get(next))
      chain.push(next);
    return next === undefined ? chain : [...chain, next];
  }
}
