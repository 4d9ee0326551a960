import { rect, type Rect } from '#shared/geometry/rect';
import { atomName, internAtom, type Atoms } from './atoms';
import type { AnyXConnection } from './connection';
import { EventMask } from './events';
import { getText, getWords } from './properties';

export const windowManagerAtomNames = [
  '_NET_CURRENT_DESKTOP',
  '_NET_NUMBER_OF_DESKTOPS',
  '_NET_SUPPORTED',
  '_NET_SUPPORTING_WM_CHECK',
  '_NET_WM_NAME',
  '_NET_WORKAREA',
] as const;

export interface WindowManager {
  readonly name: string;
  /** Its `_NET_SUPPORTING_WM_CHECK` window, or 0 if it doesn't follow EWMH. */
  readonly checkWindow: number;
  readonly supports: readonly string[];
  readonly workAreas: readonly Rect[];
  readonly currentWorkspace?: number;
  readonly workspaceCount?: number;
}

function rectsIn(words: readonly number[]): Rect[] {
  return Array.from({ length: words.length >> 2 }, (_, index) => {
    const [x, y, width, height] = words.slice(index * 4).map((word) => word | 0);
    return rect(x, y, width, height);
  });
}

/** Finds out which window manager runs, and what it can do. */
export class WindowManagerReader {
  /** The root's properties that the last answer came from. */
  readonly sources: Set<number>;
  private readonly names = new Map<number, Promise<string | null>>();

  constructor(
    private readonly x: AnyXConnection,
    private readonly atoms: Atoms<(typeof windowManagerAtomNames)[number]>,
  ) {
    this.sources = new Set([
      atoms._NET_SUPPORTING_WM_CHECK,
      atoms._NET_SUPPORTED,
      atoms._NET_WORKAREA,
      atoms._NET_CURRENT_DESKTOP,
      atoms._NET_NUMBER_OF_DESKTOPS,
    ]);
  }

  /** One that has died leaves its properties behind, so only redirection shows that one runs. */
  async read(): Promise<WindowManager | null> {
    const { x, atoms } = this;
    const [root, [checkWindow = 0], supported, workAreas, [desktop = 0], [workspaceCount]] =
      await Promise.all([
        x.getWindowState(x.root),
        getWords(x, x.root, atoms._NET_SUPPORTING_WM_CHECK),
        getWords(x, x.root, atoms._NET_SUPPORTED),
        getWords(x, x.root, atoms._NET_WORKAREA),
        getWords(x, x.root, atoms._NET_CURRENT_DESKTOP),
        getWords(x, x.root, atoms._NET_NUMBER_OF_DESKTOPS),
      ]);
    if (!root || !(root.allEventMasks & EventMask.substructureRedirect)) return null;
    if (checkWindow && checkWindow !== x.root)
      x.changeWindowAttributes(checkWindow, { eventMask: EventMask.structureNotify });
    const [[confirmation], name, names] = await Promise.all([
      getWords(x, checkWindow, atoms._NET_SUPPORTING_WM_CHECK),
      getText(x, checkWindow, atoms._NET_WM_NAME),
      Promise.all(supported.map((atom) => this.nameOf(atom))),
    ]);
    if (!checkWindow || confirmation !== checkWindow)
      return { name: '', checkWindow: 0, supports: [], workAreas: [] };
    const supports = names.filter((hint) => hint !== null);
    const perMonitor = supports.includes('_GTK_WORKAREAS') ? await this.readMonitorWorkAreas(desktop) : [];
    return {
      name: name ?? '',
      checkWindow,
      supports,
      currentWorkspace: desktop,
      workspaceCount,
      workAreas: perMonitor.length > 0 ? perMonitor : rectsIn(workAreas).slice(desktop, desktop + 1),
    };
  }

  private async readMonitorWorkAreas(desktop: number): Promise<Rect[]> {
    const property = await internAtom(this.x, `_GTK_WORKAREAS_D${desktop}`);
    this.sources.add(property);
    return rectsIn(await getWords(this.x, this.x.root, property));
  }

  private nameOf(atom: number): Promise<string | null> {
    const name = this.names.get(atom) ?? atomName(this.x, atom);
    this.names.set(atom, name);
    return name;
  }
}
