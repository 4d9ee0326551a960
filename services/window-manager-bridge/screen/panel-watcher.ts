import { isDeepStrictEqual } from 'node:util';
import { link } from '#shared/actor/messaging';
import { coalesce } from '#shared/coalesce';
import { rect, type Size } from '#shared/geometry/rect';
import { messageOf } from '#shared/log';
import { panelReports, type PanelRequests, type Surroundings } from '#shared/messages/panels';
import type { Strut } from '#shared/messages/windows';
import { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import { getWords } from '#shared/x/properties';
import type { BridgeAtoms } from '../atoms';
import { strutsIn } from './struts';

/** How far below the root window managers keep their clients. Not all of them list docks anywhere. */
const deepestClient = 3;
const retryMilliseconds = 5000;

/** Follows X's own panels and the active window, while there are layer surfaces to arrange around them. */
export class PanelWatcher implements PanelRequests {
  /** Its own, so that what it selects on other programs' windows and on ours replaces nothing. */
  private connection: Promise<XConnection | null> | null = null;
  private reported: Surroundings | null = null;
  private wasRefused = false;
  /** Null when they must be looked for again. */
  private panels: number[] | null = null;
  private active = 0;

  constructor(
    private readonly main: XConnection,
    private readonly atoms: BridgeAtoms,
    private readonly isOurs: (xid: number) => boolean,
  ) {}

  watch(wanted: boolean): void {
    const { main } = this;
    void this.connection?.then((x) => x?.close());
    this.reported = this.connection = null;
    this.active = 0;
    if (!wanted) return;
    // Its end is news only if we didn't close it, and the server lives on.
    const again = (): void => main.afterRoundTrip(() => this.connection === connection && this.watch(true));
    const connection = (this.connection = this.connect(again).catch((error: unknown) => {
      if (!this.wasRefused) main.actor.log.warn(`cannot follow X's panels for now: ${messageOf(error)}`);
      this.wasRefused = true;
      setTimeout(again, retryMilliseconds);
      return null;
    }));
    this.findPanelsAgain();
  }

  private async connect(onClosed: () => void): Promise<XConnection> {
    const x = await XConnection.open(this.main.actor, onClosed);
    this.wasRefused = false;
    const { _NET_ACTIVE_WINDOW, _NET_WM_STATE, _NET_WM_STRUT, _NET_WM_STRUT_PARTIAL, _NET_WORKAREA } =
      this.atoms;
    const read = [_NET_ACTIVE_WINDOW, _NET_WM_STATE, _NET_WM_STRUT, _NET_WM_STRUT_PARTIAL];
    const eventMask = EventMask.propertyChange | EventMask.structureNotify | EventMask.substructureNotify;
    x.changeWindowAttributes(x.root, { eventMask });
    x.on('PropertyNotify', ({ atom }) => {
      if (atom === _NET_WORKAREA) this.findPanelsAgain();
      else if (read.includes(atom)) void this.refresh();
    });
    x.on('MapNotify', () => this.findPanelsAgain());
    x.on('UnmapNotify', () => this.findPanelsAgain());
    x.on('ConfigureNotify', ({ window }) => (window === x.root || window === this.active) && this.refresh());
    return x;
  }

  private findPanelsAgain(): void {
    this.panels = null;
    void this.refresh();
  }

  private readonly refresh = coalesce(async () => {
    const { connection } = this;
    const x = await connection;
    const surroundings = x && (await x.whileOpen(this.read(x)));
    if (!surroundings || connection !== this.connection || isDeepStrictEqual(surroundings, this.reported))
      return;
    link(this.main.actor, panelReports).surroundingsChanged((this.reported = surroundings));
  });

  private async read(x: XConnection): Promise<Surroundings> {
    const { width, height } = (await x.getGeometry(x.root)) ?? x.screen;
    const root = { width, height };
    let { panels } = this;
    if (!panels) await this.findPanels(x, x.root, 0, root, (panels = this.panels = []));
    const struts = await Promise.all(panels.map((panel) => this.strutsOf(x, panel, root)));
    return { root, struts: struts.flat(), active: await this.readActive(x) };
  }

  private async findPanels(
    x: XConnection,
    parent: number,
    depth: number,
    root: Size,
    found: number[],
  ): Promise<void> {
    const children = (await x.queryTree(parent))?.children ?? [];
    const visit = async (window: number): Promise<void> => {
      if (this.isOurs(window) || !(await x.getWindowState(window))?.viewable) return;
      if ((await this.strutsOf(x, window, root)).length > 0) {
        x.changeWindowAttributes(window, { eventMask: EventMask.propertyChange | EventMask.structureNotify });
        found.push(window);
      } else if (depth + 1 < deepestClient) {
        await this.findPanels(x, window, depth + 1, root, found);
      }
    };
    await Promise.all(children.map(visit));
  }

  private async strutsOf(x: XConnection, window: number, root: Size): Promise<Strut[]> {
    const [partial, whole] = await Promise.all(
      [this.atoms._NET_WM_STRUT_PARTIAL, this.atoms._NET_WM_STRUT].map((name) => getWords(x, window, name)),
    );
    return strutsIn(partial.length > 0 ? partial : whole, root);
  }

  private async readActive(x: XConnection): Promise<Surroundings['active']> {
    const { atoms, active: former } = this;
    const [window = 0] = await getWords(x, x.root, atoms._NET_ACTIVE_WINDOW);
    this.active = window === x.root ? 0 : window;
    if (former !== this.active && former && !this.panels?.includes(former))
      x.changeWindowAttributes(former, { eventMask: 0 });
    if (!this.active) return null;
    if (former !== window)
      x.changeWindowAttributes(window, { eventMask: EventMask.propertyChange | EventMask.structureNotify });
    const [size, corner, states] = await Promise.all([
      x.getGeometry(window),
      x.translateCoordinates(window, x.root, { x: 0, y: 0 }),
      getWords(x, window, atoms._NET_WM_STATE),
    ]);
    if (!size || !corner) return null;
    const area = rect(corner.x, corner.y, size.width, size.height);
    return { area, fullscreen: states.includes(atoms._NET_WM_STATE_FULLSCREEN) };
  }
}
