import { rect, type Rect } from '#shared/geometry/rect';
import { Predefined } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { getProperty, getWords } from '#shared/x/properties';
import { limits } from '../limits';
import type { EwmhAtoms } from './atoms';

const urgencyHint = 1 << 8;

/** A window that belongs in a task bar, whichever program made it. */
export interface Task {
  readonly window: number;
  readonly title: string;
  readonly appId: string;
  readonly parent: number;
  /** On the root window. */
  readonly area: Rect;
  /** Past the last one if it is on all. */
  readonly workspace: number;
  readonly maximized: boolean;
  readonly minimized: boolean;
  readonly fullscreen: boolean;
  readonly urgent: boolean;
}

/** A property's strings, each of which ends at a NUL. */
export async function getStrings(
  x: XConnection,
  window: number,
  name: number,
  mostBytes: number,
): Promise<string[]> {
  const value = await getProperty(x, window, name, { mostBytes });
  if (value?.format !== 8) return [];
  return value.data.toString(value.type === (Predefined.STRING as number) ? 'latin1' : 'utf8').split('\0');
}

/** The properties that a `Task` is read from. */
export function sourcesOfTask(atoms: EwmhAtoms): number[] {
  const { WM_NAME, WM_CLASS, WM_TRANSIENT_FOR, WM_HINTS } = Predefined;
  const { _NET_WM_NAME, _NET_WM_STATE, _NET_WM_WINDOW_TYPE, _NET_WM_DESKTOP } = atoms;
  return [
    WM_NAME,
    WM_CLASS,
    WM_TRANSIENT_FOR,
    WM_HINTS,
    _NET_WM_NAME,
    _NET_WM_STATE,
    _NET_WM_WINDOW_TYPE,
    _NET_WM_DESKTOP,
  ];
}

/** Null if the window has gone, or wants no place in a task bar. */
export async function readTask(x: XConnection, atoms: EwmhAtoms, window: number): Promise<Task | null> {
  const strings = (name: number): Promise<(string | undefined)[]> =>
    getStrings(x, window, name, limits.textBytes);
  const words = (name: number): Promise<number[]> => getWords(x, window, name);
  const [
    [title],
    [oldTitle],
    [, appId = ''],
    [parent = 0],
    [hints = 0],
    states,
    types,
    [workspace = 0],
    size,
    corner,
  ] = await Promise.all([
    strings(atoms._NET_WM_NAME),
    strings(Predefined.WM_NAME),
    strings(Predefined.WM_CLASS),
    words(Predefined.WM_TRANSIENT_FOR),
    words(Predefined.WM_HINTS),
    words(atoms._NET_WM_STATE),
    words(atoms._NET_WM_WINDOW_TYPE),
    words(atoms._NET_WM_DESKTOP),
    x.getGeometry(window),
    x.translateCoordinates(window, x.root, { x: 0, y: 0 }),
  ]);
  const isFurniture =
    types.includes(atoms._NET_WM_WINDOW_TYPE_DOCK) || types.includes(atoms._NET_WM_WINDOW_TYPE_DESKTOP);
  if (!size || !corner || isFurniture || states.includes(atoms._NET_WM_STATE_SKIP_TASKBAR)) return null;
  return {
    window,
    title: title ?? oldTitle ?? '',
    appId,
    parent,
    area: rect(corner.x, corner.y, size.width, size.height),
    workspace,
    maximized:
      states.includes(atoms._NET_WM_STATE_MAXIMIZED_HORZ) &&
      states.includes(atoms._NET_WM_STATE_MAXIMIZED_VERT),
    minimized: states.includes(atoms._NET_WM_STATE_HIDDEN),
    fullscreen: states.includes(atoms._NET_WM_STATE_FULLSCREEN),
    urgent: states.includes(atoms._NET_WM_STATE_DEMANDS_ATTENTION) || (hints & urgencyHint) !== 0,
  };
}
