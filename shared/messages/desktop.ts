import { channel } from '#shared/actor/channel';
import type { Rect } from '#shared/geometry/rect';
import type { Ref } from '#shared/wire/ref';
import type { ShmStorage } from './rendering';

export interface OutputPlace {
  /** The `key` of its `wl_output` objects. */
  readonly key: number;
  /** On the root window. */
  readonly area: Rect;
  /** X pixels per surface unit. */
  readonly scale: number;
  readonly transform: number;
  readonly xineramaIndex: number;
}

/** A client's buffer to copy the screen into. The receiver owns `fd`. */
export interface CaptureBuffer extends Omit<ShmStorage, 'kind' | 'pool'> {
  readonly fd: number;
}

/** From surface to desktop: what it knows, and the requests that name its objects. A null buffer is no shared memory. */
export interface DesktopFacts {
  outputsChanged(outputs: readonly OutputPlace[]): void;
  outputBound(output: Ref): void;
  outputReleased(output: Ref): void;
  setIdleInhibited(inhibited: boolean): void;
  /** Where a task bar shows a toplevel, on the root window. */
  setIconArea(toplevel: Ref, area: Rect | null): void;
  attachBuffer(frame: Ref, buffer: CaptureBuffer | null): void;
  capture(frame: Ref, awaitDamage: boolean): void;
}

export const desktopFacts = channel<DesktopFacts>('desktop', 'facts');

/** A virtual keyboard's keymap, which its client sends only once. Null ends it. */
export interface Keymaps {
  keepKeymap(keyboard: Ref, text: string | null): void;
}

/** Surface outlives the desktop actor, and gives a replacement the keymaps back. */
export const keymapsToKeep = channel<Keymaps>('surface', 'keymaps');
export const keptKeymaps = channel<Keymaps>('desktop', 'keymaps');
