import { Predefined } from '#shared/x/atoms';
import { setWords } from '#shared/x/properties';
import type { Context } from '../context';
import type { InputWindow } from '../windows';

/** A change of the property wakes the window manager, which should not compete with the press's echo. */
const echoMs = 20;

/**
 * Sets `_NET_WM_USER_TIME` after a press, as toolkits do on X. Window managers keep the focus from a new window whose
 * program was last used before the window that has it.
 */
export class UserTime {
  /** By toplevel. */
  private readonly unwritten = new Map<number, number>();

  constructor(private readonly context: Pick<Context, 'actor' | 'x' | 'atoms'>) {}

  note(window: InputWindow | null | undefined, time: number): void {
    const scene = window?.scene;
    if (!scene) return;
    this.context.actor.clients.slot(scene.surface.clientId).noteAction(time);
    if (this.unwritten.size === 0) setTimeout(this.write, echoMs);
    this.unwritten.set(scene.toplevel, time);
  }

  private readonly write = (): void => {
    const { x, atoms } = this.context;
    for (const [toplevel, time] of this.unwritten)
      setWords(x, toplevel, atoms._NET_WM_USER_TIME, Predefined.CARDINAL, [time]);
    this.unwritten.clear();
  };
}
