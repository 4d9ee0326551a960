import { Predefined } from '#shared/x/atoms';
import { setWords } from '#shared/x/properties';
import type { Context } from '../context';
import type { InputWindow } from '../windows';

/**
 * As toolkits do on X at each press. Window managers keep the focus from a new window whose program was last used
 * before the window that has it.
 */
export function noteUserTime(
  { actor, x, atoms }: Pick<Context, 'actor' | 'x' | 'atoms'>,
  window: InputWindow | null | undefined,
  time: number,
): void {
  const scene = window?.scene;
  if (!scene) return;
  actor.clients.slot(scene.surface.clientId).noteAction(time);
  setWords(x, scene.toplevel, atoms._NET_WM_USER_TIME, Predefined.CARDINAL, [time]);
}
