import { link } from '#shared/actor/messaging';
import { report } from '#shared/actor/reports';
import { rect, type Point, type Rect } from '#shared/geometry/rect';
import {
  windowEvents,
  type ModeRequest,
  type NewWindow,
  type WindowDescription,
  type WindowEvents,
  type WindowRequests,
} from '#shared/messages/windows';
import type { ClientId } from '#shared/wire/ref';
import type { XConnection } from '#shared/x/connection';
import { ServerClock } from '#shared/x/server-clock';
import type { BridgeAtoms } from '../atoms';
import type { ScreenWatcher } from '../screen/screen-watcher';
import { Sessions } from '../session/sessions';
import { BridgeWindow, type WindowNeighbours } from './bridge-window';
import { ClientConnections } from './client-connections';
import { placeInputOnly } from './input-only';
import { Lockers, type LockerHost } from './lockers';
import { PortalDialogs } from './portal-dialogs';
import { restack, watchStacking } from './stacking';
import { announceStartup } from './startup-notification';
import { menuItemsOf } from './window-actions';
import { WindowManagerBarrier } from './window-manager-barrier';
import { WindowMenu } from './window-menu';
import { managedEvents, routeEvents, unmanagedEvents } from './window-events';

/** X then keeps the pixels of a window that is resized, instead of showing it empty. */
const northWestGravity = 1;
/** Enough for a few round trips over a slow link. */
const attachPatienceMilliseconds = 2000;

interface Visual {
  readonly visual: number;
  readonly depth: number;
  readonly colormap: number;
}

/** Creates the X windows that surface asks for, and passes its other requests on to them. */
export class WindowList implements WindowRequests, WindowNeighbours, LockerHost {
  readonly surface: WindowEvents;
  readonly barrier: WindowManagerBarrier;
  readonly lockers: Lockers;
  private readonly connections: ClientConnections;
  private readonly sessions: Sessions;
  private readonly windows = new Map<number, BridgeWindow>();
  private readonly windowsByXid = new Map<number, BridgeWindow>();
  /** What was asked of windows that wait for their connection. */
  private readonly early = new Map<number, ((window: BridgeWindow) => void)[]>();
  private readonly plainVisual: Visual;
  private readonly alphaVisual: Visual | null;
  private restacked = Promise.resolve();
  private clock: ServerClock | null = null;
  private menu: { readonly owner: number; readonly shown: WindowMenu } | null = null;

  constructor(
    private readonly x: XConnection,
    private readonly atoms: BridgeAtoms,
    private readonly screen: ScreenWatcher,
    readonly hasSync: boolean,
  ) {
    const { actor } = x;
    const { rootVisual, rootDepth, defaultColormap } = x.screen;
    const { name, visual: wanted } = actor.config.renderer;
    const chosen = name === 'egl' && wanted ? x.screen.findVisual({ id: wanted }) : undefined;
    const alpha = chosen?.depth === 32 ? chosen : x.screen.findVisual({ depth: 32 });
    this.surface = link(actor, windowEvents);
    this.plainVisual = chosen
      ? { visual: chosen.id, depth: chosen.depth, colormap: x.createColormap(chosen.id) }
      : { visual: rootVisual, depth: rootDepth, colormap: defaultColormap };
    this.alphaVisual = alpha ? { visual: alpha.id, depth: 32, colormap: x.createColormap(alpha.id) } : null;
    const windowAt = (xid: number): BridgeWindow | undefined => this.windowsByXid.get(xid);
    this.connections = new ClientConnections(
      x,
      (opened) => routeEvents(opened, atoms, windowAt, ({ id }) => this.surface.destroyedByOthers(id, false)),
      (client) => this.killed(client),
    );
    actor.onReplaced('selection', () => this.windows.forEach((window) => window.offerToTakeDrops()));
    this.lockers = new Lockers(x, atoms, screen, this);
    this.barrier = new WindowManagerBarrier(x, this.connections);
    this.sessions = new Sessions(actor, this.surface);
    const portalDialogs = new PortalDialogs(x, windowAt);
    watchStacking(x, atoms, (xids) => {
      portalDialogs.stackingChanged(xids);
      const stack = xids.flatMap((xid) => windowAt(xid) ?? []);
      for (const { status } of stack) status.listed();
      this.surface.stackingChanged(stack.map(({ id }) => id));
    });
    actor.gauge('windows', () => this.windows.size + this.early.size);
    actor.gauge('connections', () => this.connections.count);
  }

  xidOf(id: number): number {
    return this.windows.get(id)?.handle.xid ?? 0;
  }

  leaderOf({ spec, handle }: BridgeWindow): number {
    return this.connections.leaderOf(spec.client, handle.x);
  }

  ranked(): BridgeWindow[] {
    return [...this.windows.values()].filter(({ mapped, spec }) => mapped && spec.traits.rank !== undefined);
  }

  serverTime(): Promise<number> {
    return (this.clock ??= new ServerClock(this.x)).now();
  }

  has(xid: number): boolean {
    return this.windowsByXid.has(xid);
  }

  locked(above: readonly number[]): void {
    this.menu?.shown.close();
    for (const xid of above) {
      const window = this.windowsByXid.get(xid);
      // One connection keeps them in their order.
      if (window && !(window.managed && this.screen.windowManager)) this.lockers.raise(this.x, xid);
    }
  }

  create(id: number, spec: NewWindow): void {
    this.early.set(id, []);
    void this.connections.acquire(spec.client).then((x) => this.createOn(x, id, spec));
  }

  describe(id: number, changes: Partial<WindowDescription>): void {
    this.tell(id, (window) => window.describe(changes));
  }

  map(id: number): void {
    this.lockers.confirm();
    this.tellWithLockersKnown(id, (window) => {
      window.map();
      this.sessions.add(window);
    });
  }

  destroy(id: number): void {
    this.tellAndCatchUp(id, (window) => {
      if (this.menu?.owner === id) this.menu.shown.close();
      window.destroy();
      this.sessions.remove(window);
      this.windows.delete(id);
      if (this.windowsByXid.get(window.handle.xid) === window) this.windowsByXid.delete(window.handle.xid);
      this.connections.release(window.spec.client);
      if (window.managed && !this.screen.windowManager)
        [...this.windows.values()].findLast(({ spec }) => spec.traits.takesFocus)?.takeFocus();
    });
  }

  place(id: number, rootArea: Rect, inputShape: readonly Rect[]): void {
    this.tell(id, ({ handle }) => void placeInputOnly(handle, rootArea, inputShape));
  }

  requestMode(id: number, mode: ModeRequest): void {
    this.tellAndCatchUp(id, (window) => window.requestMode(mode));
  }

  minimize(id: number): void {
    this.tellAndCatchUp(id, (window) => window.minimize());
  }

  restack(ids: readonly number[], focused: number): void {
    const act = (): void => {
      const windows = ids.flatMap((id) => this.windows.get(id) ?? []);
      this.restacked = restack(this.x, windows, this.windows.get(focused), () =>
        this.barrier.pass(attachPatienceMilliseconds),
      );
    };
    if (this.screen.windowManager) act();
    else this.lockers.whenKnown(act);
  }

  reportShown(): void {
    void this.restacked
      .then(() => this.barrier.pass(attachPatienceMilliseconds))
      .then(() => report({ type: 'windowsShown' }));
  }

  answerPing(id: number): void {
    this.tell(id, (window) => {
      window.answerPing();
      this.sessions.pong(window);
    });
  }

  showMenu(id: number, rootPosition: Point): void {
    this.tell(id, (window) => {
      const items = menuItemsOf(window.handle, () => this.surface.closeRequested(id));
      this.menu?.shown.close();
      this.menu = { owner: id, shown: new WindowMenu({ ...window.handle, x: this.x }, items, rootPosition) };
    });
  }

  announceStartup(kind: 'new' | 'remove', startupId: string): void {
    const { x, atoms } = this;
    const xid = x.createHiddenWindow();
    announceStartup({ x, xid, atoms }, kind, startupId);
    x.destroyWindow(xid);
  }

  private tell(id: number, action: (window: BridgeWindow) => void): void {
    const window = this.windows.get(id);
    if (window) action(window);
    else this.early.get(id)?.push(action);
  }

  /** For what raises a window, where no window manager decides that. */
  private tellWithLockersKnown(id: number, action: (window: BridgeWindow) => void): void {
    this.tell(id, (window) => {
      if (window.managed && this.screen.windowManager) action(window);
      else this.lockers.whenKnown(() => this.windows.get(id) === window && action(window));
    });
  }

  /** For what the window manager carries out, once it has the window. */
  private tellAndCatchUp(id: number, action: (window: BridgeWindow) => void): void {
    const window = this.windows.get(id);
    this.tell(id, action);
    if (window?.managed && window.mapped) this.barrier.catchUp();
  }

  private createOn(x: XConnection, id: number, spec: NewWindow): void {
    const { atoms, screen, lockers } = this;
    const { managed, hasPixels } = spec.traits;
    // A window that is made again may come from a display without a compositing manager.
    const visual = ((spec.translucent || screen.composited) && this.alphaVisual) || this.plainVisual;
    const { x: left, y: top } = screen.monitors[0].workArea;
    const xid = x.createWindow(rect(left, top, 1, 1), {
      ...(hasPixels ? { ...visual, borderPixel: 0, bitGravity: northWestGravity } : { inputOnly: true }),
      overrideRedirect: !managed,
      eventMask: managed ? managedEvents : unmanagedEvents,
    });
    const window = new BridgeWindow(id, spec, { actor: x.actor, x, xid, atoms, screen, lockers }, this);
    this.windows.set(id, window);
    this.windowsByXid.set(xid, window);
    // The other actors have connections of their own, on which the window exists only after this.
    x.afterRoundTrip(() => this.surface.created(id, xid, visual.visual, visual === this.alphaVisual));
    for (const action of this.early.get(id) ?? []) action(window);
    this.early.delete(id);
  }

  private killed(client: ClientId): void {
    for (const { id, spec } of this.windows.values())
      if (spec.client === client) this.surface.destroyedByOthers(id, true);
  }
}
