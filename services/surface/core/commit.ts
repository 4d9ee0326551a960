import type { WlCallback } from '#protocols/wayland';
import { origin, type Point } from '#shared/geometry/rect';
import { coarsen, emptyRegion, unite, type Region } from '#shared/geometry/region';
import { objectList } from '#shared/lists';
import type { Presentation } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import type { ClientBuffer } from '../buffers/client-buffer';
import { limits } from '../limits';
import type { SurfaceMapping } from './surface-mapping';

/** Follows one commit to the screen. */
export interface CommitListener {
  /** A later commit of the surface will be shown in its place. Returns whether to follow that one. */
  superseded(): boolean;
  /** The refresh that it was drawn for has begun. */
  refreshed?(): void;
  presented?(presentation: Presentation, monitor: Monitor): void;
  /** It will never be seen. */
  discarded(): void;
}

/** Holds a commit, and those after it, back. Call `Surface.retryCommits` when it may have stopped. */
export type Blocker = () => boolean;

/** A synchronized subsurface, whose commits its parent's carry. */
interface Subsurface {
  applyCarried(commit: Commit): void;
}

/** What one `wl_surface.commit` changes. A field that is undefined stays as it is. */
export class Commit {
  /** The commit reads it from the moment that it is made. */
  buffer: ClientBuffer | null | undefined = undefined;
  mapping: SurfaceMapping | null | undefined = undefined;
  /** In buffer pixels. */
  damage = emptyRegion;
  offset: Point = origin;
  opaqueRegion: Region | undefined = undefined;
  /** Null is the whole surface. */
  inputRegion: Region | null | undefined = undefined;
  callbacks = objectList<WlCallback>();
  listeners: CommitListener[] = [];
  blockers: Blocker[] = [];
  /** The state of roles and extensions, by name. */
  private changes: Map<string, () => void> | null = null;
  /** What synchronized subsurfaces had committed by then. */
  children: Map<Subsurface, Commit> | null = null;

  /** It has been applied, abandoned, or made part of another. */
  spent = false;

  get blocked(): boolean {
    if (this.spent) return false;
    if (this.blockers.some((blocks) => blocks())) return true;
    return this.children !== null && [...this.children.values()].some((child) => child.blocked);
  }

  /** Whether it changes anything that only roles and extensions can judge. */
  get hasChanges(): boolean {
    return this.changes !== null;
  }

  get regionBoxes(): number {
    return ((this.inputRegion?.length ?? 0) + (this.opaqueRegion?.length ?? 0)) / 4;
  }

  /** Makes `change` double-buffered. It replaces an earlier one with the same `key`. */
  setState(key: string, change: () => void): void {
    (this.changes ??= new Map()).set(key, change);
  }

  applyChanges(): void {
    this.changes?.forEach((change) => change());
  }

  addChild(surface: Subsurface, commit: Commit): void {
    this.children ??= new Map();
    const earlier = this.children.get(surface);
    this.children.set(surface, earlier && !earlier.spent ? earlier.absorb(commit) : commit);
  }

  /** Becomes the sum of itself and a later commit. */
  absorb(later: Commit): this {
    later.spent = true;
    if (later.buffer !== undefined) {
      this.buffer?.endReading();
      this.buffer = later.buffer;
    }
    if (later.mapping !== undefined) this.mapping = later.mapping;
    if (later.inputRegion !== undefined) this.inputRegion = later.inputRegion;
    this.opaqueRegion = later.opaqueRegion ?? this.opaqueRegion;
    this.damage = addDamage(this.damage, later.damage);
    this.offset = { x: this.offset.x + later.offset.x, y: this.offset.y + later.offset.y };
    this.listeners = succeed(this.listeners, later);
    for (const callback of later.callbacks) this.callbacks.push(callback);
    for (const blocker of later.blockers) this.blockers.push(blocker);
    later.changes?.forEach((change, key) => this.setState(key, change));
    later.children?.forEach((commit, surface) => commit.spent || this.addChild(surface, commit));
    return this;
  }

  /** For a commit that will never be applied. */
  abandon(): void {
    this.spent = true;
    this.buffer?.endReading();
    for (const callback of this.callbacks) callback.abandon();
    for (const listener of this.listeners) listener.discarded();
    this.children?.forEach((commit, surface) => surface.applyCarried(commit));
  }
}

export function addDamage(earlier: Region, later: Region): Region {
  return coarsen(unite(earlier, later), limits.damageBoxes);
}

/** The listeners that remain when `later` follows a commit that was not drawn. */
export function succeed(earlier: CommitListener[], later: Commit): CommitListener[] {
  if (earlier.length === 0) return later.listeners;
  const remaining =
    later.buffer === undefined ? earlier : earlier.filter((listener) => listener.superseded());
  for (const listener of later.listeners) remaining.push(listener);
  return remaining;
}
