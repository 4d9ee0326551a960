import { WlDataDeviceManagerDndAction as Action } from '#protocols/wayland';
import type { Point } from '#shared/geometry/rect';
import type { Content } from '../selection';

export { Action };

/** In the order in which they are chosen when nobody has a preference. */
export const actionList = [Action.copy, Action.move, Action.ask];
export const allActions = Action.copy | Action.move | Action.ask;

enum Modifier {
  shift = 1,
  control = 4,
  alt = 8,
}

/** What the user asks for by holding keys, given as X's core mask. */
export function actionForModifiers(modifiers: number): Action {
  const [shift, control] = [modifiers & Modifier.shift, modifiers & Modifier.control];
  if (modifiers & Modifier.alt || (shift && control)) return Action.ask;
  return shift ? Action.move : control ? Action.copy : Action.none;
}

/** The first of `wishes` that the mask allows, or else any that it does. */
export function chooseAction(allowed: number, ...wishes: Action[]): Action {
  return [...wishes, ...actionList].find((action) => action & allowed) ?? Action.none;
}

/** The dragging side, Wayland or X, as a target sees it. */
export interface Drag {
  /** Null for a drag within one client, which needs no transfer. */
  readonly content: Content | null;
  /** The mask of those that the source allows. */
  readonly actions: number;
  /** The one that the user asks for, if any. */
  readonly wish: Action;
  /** What the target would take now. A null type or no action means that it would refuse the drop. */
  targetAnswered(mimeType: string | null, action: Action): void;
  /** Follows a `drop` that returned true. No action means that it failed. */
  dropFinished(action: Action): void;
}

/** The surface or X window that a drag is over. */
export interface DropTarget {
  /** The first call enters it. `position` is in our window, or on the root for an X program's. */
  move(position: Point, time: number): void;
  /** Resolves once the target has had its chance to answer. */
  answered(): Promise<unknown>;
  /** Returns whether the target takes it. If not, the drag has left. */
  drop(time: number): boolean;
  /** Parts from it, before or after a drop. It tells the drag nothing more. */
  leave(): void;
}
