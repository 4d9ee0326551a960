import { channel } from '#shared/actor/channel';
import { origin, type Point, type Size } from '#shared/geometry/rect';
import { regionContains, type Region } from '#shared/geometry/region';
import type { Ref } from '#shared/wire/ref';

/** A mapped surface. `x` and `y` place its corner in the X window, in surface units. */
export interface InputTarget extends Point {
  readonly surface: Ref;
  /** Where it takes input, in its own coordinates, already clipped to its size. */
  readonly region: Region;
}

/** In surface units. GTK's border is as wide on an X desktop that can't show its shadow. */
export const resizeBorderWidth = 4;

/** The size of the window geometry, and the input region just outside it, which the X window leaves out. */
export interface ResizeHandles extends Size {
  readonly region: Region;
}

/** How a window that the window manager won't focus gets the keyboard. An overlay's claim beats the others'. */
export type KeyboardClaim = 'onClick' | 'atOnce' | 'exclusive' | 'exclusiveOverlay';

/** What one of our X windows shows, as far as input and drops care. */
export interface WindowScene {
  /** The root of the surface tree: the surface that gets the keyboard. */
  readonly surface: Ref;
  /** The X window that the window manager focuses for it: itself, or a popup's toplevel. */
  readonly toplevel: number;
  /** X pixels per surface unit. */
  readonly scale: number;
  /** The X window's corner on the root window. */
  readonly rootPosition: Point;
  /** Topmost first. Empty while the window is unmapped. */
  readonly targets: readonly InputTarget[];
  readonly resizeHandles: ResizeHandles | null;
  /** Whether a drag carries it along, and so looks through it for a target. */
  readonly carried: boolean;
  /** Android aborts at any event of a drag, and ignores the place in `wl_pointer.enter`. */
  readonly isAndroid: boolean;
  readonly keyboard: KeyboardClaim | null;
}

export interface WindowScenes {
  /** The X window exists and is not mapped yet. Input must answer with `windowWatched`. */
  windowAdded(window: number): void;
  windowChanged(window: number, scene: WindowScene): void;
  windowRemoved(window: number): void;
}

export const scenesToInput = channel<WindowScenes>('input', 'scenes');
export const scenesToSelection = channel<WindowScenes>('selection', 'scenes');

/** The surface that takes input at a point of the X window, given in pixels. */
export function targetAt(scene: WindowScene, windowX: number, windowY: number): InputTarget | undefined {
  const x = windowX / scene.scale;
  const y = windowY / scene.scale;
  return scene.targets.find((target) => regionContains(target.region, x - target.x, y - target.y));
}

/**
 * Clients put their resize handles in the shadow. Where that is cut off, the window's outermost pixels stand in for
 * it. This gives how many pixels farther out a client should take a point of the X window to be.
 */
export function shiftToResizeHandle(
  { resizeHandles, scale }: WindowScene,
  windowX: number,
  windowY: number,
): Point {
  if (!resizeHandles) return origin;
  const outwards = (at: number, length: number): number =>
    at < resizeBorderWidth ? -resizeBorderWidth : at >= length - resizeBorderWidth ? resizeBorderWidth : 0;
  const x = windowX / scale;
  const y = windowY / scale;
  const dx = outwards(x, resizeHandles.width);
  const dy = outwards(y, resizeHandles.height);
  return regionContains(resizeHandles.region, x + dx, y + dy) ? { x: dx * scale, y: dy * scale } : origin;
}
