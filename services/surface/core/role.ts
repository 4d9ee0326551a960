import type { Point } from '#shared/geometry/rect';

/** The one role that the core knows of, because it is excused from a rule. */
export const cursorRoleName = 'cursor';

/** What a surface is for. */
export interface Role {
  /** A surface keeps its kind of role for life. */
  readonly roleName: string;
  /** Whether it has an object that the client must destroy before the surface. */
  readonly mustEndFirst?: boolean;
  /** Whether the surface's commits wait for another's. */
  readonly synchronized?: boolean;
  /** Runs when a buffer is attached, and may throw a protocol error. */
  bufferAttached?(): void;
  /** Runs at `wl_surface.commit`, and may throw a protocol error. */
  checkCommit?(): void;
  /** Runs when a commit has been applied. `offset` is its `wl_surface.offset`. */
  committed(offset: Point): void;
  /** The surface has gone, and the role must turn inert. */
  surfaceDestroyed(): void;
}
