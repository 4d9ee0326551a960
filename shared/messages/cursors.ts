import { channel } from '#shared/actor/channel';
import type { Handle, Ref } from '#shared/wire/ref';

/** From surface, which gives the cursor role, and the renderer, which draws it, to input, which puts cursors on windows. */
export interface Cursors {
  /** A `wl_pointer` or tablet tool chose a surface as its cursor, or none to hide it. */
  surfaceChosen(device: Ref, serial: number, surface: Handle | null): void;
  /** It chose one of the theme's cursors, by its CSS name. */
  shapeChosen(device: Ref, serial: number, shape: string): void;
  /**
   * The cursor surface has a new image or hotspot. Input now owns the X cursor and must free it.
   * 0 means that the surface shows nothing, or is gone.
   */
  imageChanged(surface: Handle, xCursor: number): void;
}

export const cursors = channel<Cursors>('input', 'cursors');
