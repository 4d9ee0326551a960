import { growRect, intersectRects, sameRect, type Rect } from '#shared/geometry/rect';
import { currentTime, StackMode, type XConnection } from '#shared/x/connection';
import { XExtension } from '#shared/x/extension';
import { card32, card8, pad, request } from '#shared/x/layout';
import { getWords } from '#shared/x/properties';
import type { BridgeAtoms } from '../atoms';
import type { ScreenWatcher } from '../screen/screen-watcher';
import { inputShape } from './input-only';

const getRectangles = request(8, { window: card32, kind: card8, _: pad(3) }, { count: card32 });
const asynchronous = 1;
const alreadyGrabbed = 1;
/** How far inside a frame window managers keep its client. */
const deepestClient = 2;
/** xsecurelock leaves a pixel free all round, so that no compositing manager takes its window for a fullscreen one. */
const mostMargin = 2;

/** What a child of the root is to us. A cover is another program's unmanaged window that hides a monitor and takes input. */
type Kind = 'cover' | 'managed' | 'other';

export interface LockerHost {
  has(xid: number): boolean;
  /** `above` are the windows that lie over the locker, lowest first. */
  locked(above: readonly number[]): void;
}

/**
 * Keeps our windows beneath screen lockers, for which X has no hint. A locker is a cover that lies over all managed
 * windows. It follows the root's children, so that raising a window asks X nothing.
 */
export class Lockers {
  /** Lowest first. */
  private lockers: number[] = [];
  /** The windows that X is being asked about, and whether each has changed again since. */
  private readonly suspects = new Map<number, boolean>();
  private readonly waiting: (() => void)[] = [];
  /** One at a time, so that an old finding never replaces a newer one. */
  private surveys = Promise.resolve();
  private hiddenWindow = 0;

  constructor(
    private readonly x: XConnection,
    private readonly atoms: BridgeAtoms,
    private readonly screen: ScreenWatcher,
    private readonly host: LockerHost,
  ) {}

  get locked(): boolean {
    return this.lockers.length > 0;
  }

  /** Once the screen watcher has the monitors and the root's events. */
  start(): void {
    const { x } = this;
    const isForeign = (event: number, window: number): boolean =>
      event === x.root && window !== x.root && !this.host.has(window);
    x.on('MapNotify', ({ event, window, overrideRedirect }) => {
      if (overrideRedirect && isForeign(event, window)) this.suspect(window);
    });
    x.on('ConfigureNotify', ({ event, window, overrideRedirect, ...area }) => {
      const matters = overrideRedirect && (this.lockers.includes(window) || this.hidesMonitor(area));
      if (matters && isForeign(event, window)) this.suspect(window);
    });
    x.on('UnmapNotify', ({ window, synthetic }) => {
      if (synthetic) return;
      if (this.suspects.has(window)) this.suspect(window);
      this.lockers = this.lockers.filter((locker) => locker !== window);
    });
    this.suspect(x.root);
  }

  /** Runs `task` at once, unless a window that may be a locker has just come. */
  whenKnown(task: () => void): void {
    if (this.suspects.size > 0) this.waiting.push(task);
    else task();
  }

  /** Puts a child of the root as high as it may go. */
  raise(x: XConnection, xid: number): void {
    const sibling = this.lockers.at(0);
    x.configureWindow(
      xid,
      sibling ? { sibling, stackMode: StackMode.below } : { stackMode: StackMode.above },
    );
  }

  /** A window manager may have put its windows over what we took for a locker. */
  confirm(): void {
    if (this.locked) this.suspect(this.x.root);
  }

  /** The root stands for all of its children. */
  private suspect(window: number): void {
    const isUnderWay = this.suspects.has(window);
    this.suspects.set(window, isUnderWay);
    if (!isUnderWay) void this.examine(window);
  }

  private async examine(window: number): Promise<void> {
    const earlier = new Set(this.waiting);
    const isKnown = window === this.x.root || this.lockers.includes(window);
    if (isKnown || (await this.isCover(window)))
      await (this.surveys = this.surveys.then(() => this.survey()));
    const hasChanged = this.suspects.get(window);
    this.suspects.delete(window);
    const isSettled = !hasChanged && this.suspects.size === 0;
    // A finding serves the tasks that are older than it. To wait for more would let a restless window hold ours for good.
    const due = this.waiting.filter((task) => isSettled || (hasChanged && earlier.has(task)));
    for (const task of this.waiting.splice(0, due.length)) task();
    if (hasChanged) this.suspect(window);
  }

  /** The Composite overlay window would pass for a cover, but X leaves it out of the tree. */
  private async survey(): Promise<void> {
    const { x } = this;
    const [tree, grabbed] = await Promise.all([x.queryTree(x.root), this.locked && this.isKeyboardGrabbed()]);
    const stack = tree?.children ?? [];
    const kinds = await Promise.all(stack.map((window) => this.kindOf(window)));
    // Covers at the very bottom are wallpaper, even if we have put our unmanaged windows beneath on their way there.
    const floor = Math.max(
      kinds.lastIndexOf('managed'),
      kinds.findIndex((kind, at) => kind === 'managed' || (kind === 'other' && !this.host.has(stack[at]))),
    );
    // Some window managers put a new window over a locker, which is still one while it has the keyboard.
    this.lockers = stack.filter(
      (window, at) => kinds[at] === 'cover' && (at > floor || (grabbed && this.lockers.includes(window))),
    );
    // What we have raised since the tree was read is found too.
    const now = (this.locked && (await x.queryTree(x.root))?.children) || [];
    this.lockers = this.lockers.filter((locker) => now.includes(locker));
    if (this.locked) this.host.locked(now.slice(now.indexOf(this.lockers[0]) + 1));
  }

  private async kindOf(window: number): Promise<Kind> {
    const { x } = this;
    const [state, area] = await Promise.all([x.getWindowState(window), x.getGeometry(window)]);
    // An InputOnly window has no depth.
    if (!state?.viewable || !area?.depth) return 'other';
    if (!state.overrideRedirect) return 'managed';
    if (this.host.has(window)) return 'other';
    if (await this.isFrame(window)) return 'managed';
    if (!this.hidesMonitor(area)) return 'other';
    const shape = await XExtension.open(x, 'SHAPE');
    return (await shape?.ask(getRectangles, { window, kind: inputShape }))?.count ? 'cover' : 'other';
  }

  /** i3's and IceWM's frames are override-redirect. */
  private async isFrame(window: number, depth = 1): Promise<boolean> {
    const { x, atoms } = this;
    const holdsClient = async (child: number): Promise<boolean> =>
      (await getWords(x, child, atoms.WM_STATE)).length > 0 ||
      (depth < deepestClient && this.isFrame(child, depth + 1));
    const children = (await x.queryTree(window))?.children ?? [];
    return (await Promise.all(children.map(holdsClient))).includes(true);
  }

  /** For an X program's menu, this takes one request. */
  private async isCover(window: number): Promise<boolean> {
    const area = await this.x.getGeometry(window);
    return area !== null && this.hidesMonitor(area) && (await this.kindOf(window)) === 'cover';
  }

  private hidesMonitor(area: Rect): boolean {
    const grown = growRect(area, mostMargin);
    return this.screen.monitors.some((monitor) =>
      sameRect(intersectRects(grown, monitor.area), monitor.area),
    );
  }

  /** A grab on an unmapped window always fails, and the reason tells. */
  private async isKeyboardGrabbed(): Promise<boolean> {
    const window = (this.hiddenWindow ||= this.x.createHiddenWindow());
    const status = await this.x.askCore<number>(
      'GrabKeyboard',
      window,
      0,
      currentTime,
      asynchronous,
      asynchronous,
    );
    return status === alreadyGrabbed;
  }
}
