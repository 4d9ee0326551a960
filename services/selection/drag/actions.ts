import { WlDataDeviceManagerDndAction as Action } from '#protocols/wayland';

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
