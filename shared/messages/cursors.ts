import { channel } from '#shared/actor/channel';
import type { Point } from '#shared/geometry/rect';
import type { Handle, Ref } from '#shared/wire/ref';

/** What one `set_cursor` asked for. */
export interface SurfaceCursor {
  readonly surface: Ref;
  /** Counts the surface's `set_cursor` requests. */
  readonly request: number;
  /** The hotspot, as it would be if no commit had ever had an offset. */
  readonly anchor: Point;
}

/** From surface, which gives the cursor role, and the renderer, which draws it, to input, which puts cursors on windows. */
export interface Cursors {
  /** A `wl_pointer` or tablet tool chose a surface as its cursor, or none to hide it. */
  surfaceChosen(device: Ref, serial: number, cursor: SurfaceCursor | null): void;
  /** It chose one of the theme's cursors, by its CSS name. */
  shapeChosen(device: Ref, serial: number, shape: string): void;
  /**
   * The cursor surface has a new image or hotspot. Input now owns the X cursor and must free it.
   * 0 means that the surface shows nothing, or is gone.
   */
  imageChanged(surface: Handle, xCursor: number): void;
}

/** From input to surface. */
export interface CursorResults {
  /** A cursor surface is now used over another surface than before, whose scale it takes. */
  cursorShown(cursor: Ref, over: Ref): void;
  /** A request had a bad serial. `standing` is the earlier one that shows the same surface. */
  cursorRefused(request: number, standing: SurfaceCursor): void;
}

export const cursors = channel<Cursors>('input', 'cursors');
export const cursorResults = channel<CursorResults>('surface', 'cursor-results');
