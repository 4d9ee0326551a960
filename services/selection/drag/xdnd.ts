// What both directions of XDND share.
import type { SelectionAtoms } from '../x/x-context';
import { Action, actionList } from './drag';

/** Older ones put `XdndAware` on subwindows, and the specification no longer asks for them. */
export const oldestXdndVersion = 3;
/** `XdndEnter` holds this many types. More go in `XdndTypeList`. */
export const typesInEnter = 3;

export function atomOfAction(atoms: SelectionAtoms, action: Action): number {
  return [atoms.XdndActionCopy, atoms.XdndActionMove, atoms.XdndActionAsk][actionList.indexOf(action)] ?? 0;
}

/** Wayland has no links or private actions. Like a copy, they leave the source as it is. */
export function actionOfAtom(atoms: SelectionAtoms, atom: number): Action {
  return actionList.find((action) => atomOfAction(atoms, action) === atom) ?? Action.copy;
}
