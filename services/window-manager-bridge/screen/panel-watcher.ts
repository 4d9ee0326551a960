import { isDeepStrictEqual } from 'node:util';
import { link } from '#shared/actor/messaging';
import { coalesce } from '#shared/coalesce';
import { rect, type Rect, type Size } from '#shared/geometry/rect';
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
const clientEvents = EventMask.propertyChange | EventMask.structureNotify;

/** Follows X's own panels and the active window, while there are layer surfaces to arrange around them. */
export class PanelWatcher implements PanelRequests {
  /** Its own, so that what it selects on other programs' windows and on ours replaces nothing. */
  private connection: Promise<XConnection | null> | null = null;
  private reported: Surroundings | null = null;
  private wasRefused = false;
  /** The windows under which panels may have appeared. */
  private unsearched = new Set<number>();
  private panels: number[] = [];
  /** The active window, and those that were fullscreen when we last looked. */
  private followed: number[] = [];

  constructor(
    private readonly main: XConnection,
    private readonly atoms: BridgeAtoms,
    private readonly isOurs: (xid: number) => boolean,
  ) {}

  watch(wanted: boolean): void {
    const { main } = this;
    void this.connection?.then((x) => x?.close());
    this.reported = this.connection = null;
    [this.panels, this.followed] = [[], []];
    if (!wanted) return;
    // Its end is news only if we didn't close it, and the server lives on.
    const again = (): void => main.afterRoundTrip(() => this.connection === connection && this.watch(true));
    const connection = (this.connection = this.connect(again).catch((error: unknown) => {
      if (!this.wasRefused) main.actor.log.warn(`cannot follow X's panels for now: ${messageOf(error)}`);
      this.wasRefused = true;
      setTimeout(again, retryMilliseconds);
      // Layers wait for a first report.
      this.report({
        root: { width: main.screen.width, height: main.screen.height },
        struts: [],
        active: null,
        fullscreen: [],
      });
      return null;
    }));
    this.searchUnder(main.root);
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
      if (atom === _NET_WORKAREA) this.searchUnder(x.root);
      else if (read.includes(atom)) void this.refresh();
    });
    x.on('MapNotify', ({ window }) => this.searchUnder(window));
    x.on('UnmapNotify', () => void this.refresh());
    x.on(
      'ConfigureNotify',
      ({ window }) => (window === x.root || this.followed.includes(window)) && this.refresh(),
    );
    return x;
  }

  private searchUnder(window: number): void {
    this.unsearched.add(window);
    void this.refresh();
  }

  private report(surroundings: Surroundings): void {
    if (!isDeepStrictEqual(surroundings, this.reported))
      link(this.main.actor, panelReports).surroundingsChanged((this.reported = surroundings));
  }

  private readonly refresh = coalesce(async () => {
    const { connection } = this;
    const x = await connection;
    const surroundings = x && (await x.whileOpen(this.read(x)));
    if (surroundings && connection === this.connection) this.report(surroundings);
  });

  private async read(x: XConnection): Promise<Surroundings> {
    const { unsearched } = this;
    this.unsearched = new Set();
    const { width, height } = (await x.getGeometry(x.root)) ?? x.screen;
    const root = { width, height };
    const isAfresh = unsearched.has(x.root);
    const tops = isAfresh ? ((await x.queryTree(x.root))?.children ?? []) : [...unsearched];
    const found = new Map<number, Strut[]>();
    await Promise.all([
      ...this.panels.map((panel) => this.findPanels(x, panel, deepestClient, root, found)),
      ...tops.map((top) => this.findPanels(x, top, 1, root, found)),
    ]);
    this.panels = [...found.keys()].sort((a, b) => a - b);
    const clients = isAfresh ? await getWords(x, x.root, this.atoms._NET_CLIENT_LIST) : [];
    return {
      root,
      struts: this.panels.flatMap((panel) => found.get(panel) ?? []),
      ...(await this.readClients(x, clients)),
    };
  }

  private async findPanels(
    x: XConnection,
    window: number,
    depth: number,
    root: Size,
    found: Map<number, Strut[]>,
  ): Promise<void> {
    if (this.isOurs(window) || !(await x.getWindowState(window))?.viewable) return;
    const struts = await this.strutsOf(x, window, root);
    if (struts.length > 0) {
      if (!this.panels.includes(window)) x.changeWindowAttributes(window, { eventMask: clientEvents });
      found.set(window, struts);
    } else if (depth < deepestClient) {
      const children = (await x.queryTree(window))?.children ?? [];
      await Promise.all(children.map((child) => this.findPanels(x, child, depth + 1, root, found)));
    }
  }

  private async strutsOf(x: XConnection, window: number, root: Size): Promise<Strut[]> {
    const [partial, whole] = await Promise.all(
      [this.atoms._NET_WM_STRUT_PARTIAL, this.atoms._NET_WM_STRUT].map((name) => getWords(x, window, name)),
    );
    return strutsIn(partial.length > 0 ? partial : whole, root);
  }

  /** A window becomes fullscreen while it is active, and may stay so on its monitor when the focus leaves. */
  private async readClients(
    x: XConnection,
    others: readonly number[],
  ): Promise<Pick<Surroundings, 'active' | 'fullscreen'>> {
    const [active = 0] = await getWords(x, x.root, this.atoms._NET_ACTIVE_WINDOW);
    const candidates = [...new Set([active, ...this.followed, ...others])].filter(
      (window) => window && window !== x.root,
    );
    for (const window of candidates)
      if (!this.followed.includes(window)) x.changeWindowAttributes(window, { eventMask: clientEvents });
    const looks = await Promise.all(candidates.map((window) => this.lookAt(x, window)));
    this.followed = looks
      .filter(({ window, isFullscreen }) => isFullscreen || window === active)
      .map(({ window }) => window);
    for (const window of candidates)
      if (!this.followed.includes(window) && !this.panels.includes(window))
        x.changeWindowAttributes(window, { eventMask: 0 });
    return {
      active: looks.find(({ window }) => window === active)?.area ?? null,
      fullscreen: looks.flatMap(({ area, isFullscreen }) => (isFullscreen && area ? [area] : [])),
    };
  }

  /** It has no area while it isn't shown. */
  private async lookAt(
    x: XConnection,
    window: number,
  ): Promise<{ window: number; area: Rect | null; isFullscreen: boolean }> {
    const [size, corner, states, state] = await Promise.all([
      x.getGeometry(window),
      x.translateCoordinates(window, x.root, { x: 0, y: 0 }),
      getWords(x, window, this.atoms._NET_WM_STATE),
      x.getWindowState(window),
    ]);
    const area = size && corner && state?.viewable ? rect(corner.x, corner.y, size.width, size.height) : null;
    return { window, area, isFullscreen: states.includes(this.atoms._NET_WM_STATE_FULLSCREEN) };
  }
}
