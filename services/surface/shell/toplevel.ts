import { isAndroidWindow } from '#shared/android';
import { origin, type Point, type Rect, type Size } from '#shared/geometry/rect';
import type { UserAction } from '#shared/messages/interaction';
import type { SyncRequest } from '#shared/messages/rendering';
import {
  allEdges,
  type Activation,
  type ModeRequest,
  type WindowDescription,
  type WindowStatus,
  type WindowTraits,
} from '#shared/messages/windows';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { Signal } from '#shared/signal';
import type { Layout, SurfaceWindow } from '../window/surface-window';
import { pixelAreaOf, type Tree } from '../scene/tree';
import { toplevelTraits } from '../window/traits';
import { capabilitiesOf } from './capabilities';
import { ConfigureSequence, type Configurable, type ToplevelConfiguration } from './configure-sequence';
import { ModeRequests } from './mode-requests';
import type { Likeness } from './places';
import { ShellWindow, shellWindows } from './shell-window';
import { noLimits, type SizeLimits } from './size-hints';
import { isFloating } from './sizing';
import { ToplevelPlacement } from './toplevel-placement';

/** A shell protocol's way to tell the client. */
export interface ToplevelFrontEnd {
  configureToplevel(
    configuration: ToplevelConfiguration,
    before: ToplevelConfiguration | null,
    serial: number,
  ): void;
  close(): void;
  ping(onPong: () => void): void;
}

/** A program may leave its main window undrawn until its first dialog has been answered. */
const parentPatienceMs = 1000;

/** A window that the window manager handles. */
export class Toplevel extends ShellWindow {
  /** Just before each configure, for extensions to add their part. */
  readonly configuring = new Signal<[ToplevelConfiguration]>();
  readonly parentChanged = new Signal();
  parent: Toplevel | null = null;
  private readonly children = new Set<Toplevel>();
  private description: Partial<WindowDescription> = {};
  private limits = noLimits;
  private placement: ToplevelPlacement | null = null;
  private modes = new ModeRequests();
  private readonly sequence: ConfigureSequence;
  private syncRequest: SyncRequest | null = null;
  /** Of its last layout. Null until it has had one. */
  private geometrySize: Size | null = null;
  /** The window geometry on the root window, once the window manager has placed it. */
  private rootArea: Rect | null = null;
  private parentWait: NodeJS.Timeout | 'over' | null = null;
  private carriedTo: Point | null = null;
  private startsMinimized = false;
  private awaitsFocus: Partial<ModeRequest> | null = null;
  private readonly stopFollowingScreen: () => void;

  constructor(
    context: Context,
    surface: Surface,
    private readonly frontEnd: ToplevelFrontEnd,
  ) {
    super(context, surface);
    this.sequence = new ConfigureSequence(this.context.actor, {
      takeState: () => this.takeState(),
      send: (configuration, before, onCommit) => {
        const serial = this.nextConfigure(onCommit);
        this.configuring.emit(configuration);
        frontEnd.configureToplevel(configuration, before, serial);
      },
    });
    this.stopFollowingScreen = this.context.scales.watch(surface, () => this.screenChanged());
  }

  get toplevelXid(): number {
    return this.window?.main.xid ?? 0;
  }

  protected get traits(): WindowTraits {
    return toplevelTraits;
  }

  private get status(): WindowStatus | null {
    return this.window?.status ?? null;
  }

  describe(changes: Partial<WindowDescription>): void {
    this.description = { ...this.description, ...changes };
    this.window?.describe(changes);
    if ('decorated' in changes || isAndroidWindow(changes.appId)) this.window?.frames.treeChanged();
    this.frameAndroid();
  }

  /** Whether it is `other`, or one of its descendants. */
  descendsFrom(other: Toplevel): boolean {
    if (this === other) return true;
    for (let ancestor = this.parent; ancestor; ancestor = ancestor.parent)
      if (ancestor === other) return true;
    return false;
  }

  /** The protocol would ignore a parent that is not mapped yet, but toolkits show both in one go, as X allows. */
  setParent(parent: Toplevel | null): void {
    this.parent?.children.delete(this);
    this.parent = parent?.alive ? parent : null;
    this.parent?.children.add(this);
    if (this.parent && !this.status) this.context.scales.settle(this.surface, this.parent.surface);
    this.describe({ parent: this.parent?.window?.main.id ?? 0 });
    this.parentChanged.emit();
    if (!this.status) this.window?.frames.treeChanged();
  }

  setLimits(limits: SizeLimits): void {
    this.surface.pending.setState('size limits', () => (this.limits = limits));
  }

  /** Always answered by a configure, even if nothing comes of it. */
  requestMode(changes: Partial<ModeRequest>): void {
    const { window, modes } = this;
    if ('fullscreen' in changes) this.awaitsFocus = null;
    // Openbox and i3 give the focus to a window that becomes fullscreen.
    if (changes.fullscreen && this.status?.focused === false && this.isSidelined) {
      this.awaitsFocus = changes;
      return this.configureSoon(true);
    }
    modes.wanted = { ...modes.wanted, ...changes };
    this.frameAndroid();
    if (!window) return;
    const ask = (): void => this.context.bridge.requestMode(window.main.id, modes.wanted);
    modes.countRequest();
    // The size limits must be lifted first, and they travel with a frame.
    if (this.status && this.limits !== noLimits) window.frames.redrawNow(ask);
    else ask();
    if (!this.status) this.predictSize();
  }

  minimize(): void {
    if (this.window) this.context.bridge.minimize(this.window.main.id);
    this.startsMinimized = this.status === null;
  }

  /**
   * A confined client can make up any time or startup id, and window managers believe those. So unless another client
   * `vouches` for it, it only moves the focus among its own windows.
   */
  activate(asked: Activation, vouches = false): void {
    const { bridge } = this.context;
    let activation = asked;
    if (this.surface.client.slot.confined && !vouches) {
      if (asked.startupId) bridge.announceStartup('remove', asked.startupId);
      activation = { time: 0, startupId: null, wanted: this.isSidelined ? 'attention' : asked.wanted };
    }
    this.describe({ activation });
  }

  beginMoveResize(action: UserAction, edges: number): void {
    const { config, screen, input } = this.context;
    const builtIn = !screen.supports('_NET_WM_MOVERESIZE') || (edges !== 0 && config.builtInResize);
    if (this.status && (!builtIn || isFloating(this.status)))
      input.beginMoveResize(action, this.toplevelXid, edges, builtIn);
  }

  /** While a drag carries it: where the corner of its geometry goes on the root window. Null ends that. */
  carryTo(corner: Point | null): void {
    this.carriedTo = corner;
    if (corner) this.placement?.carryTo(corner);
    this.window?.frames.treeChanged();
  }

  /** `x` and `y` are in the window geometry. */
  showWindowMenu(action: UserAction, x: number, y: number): void {
    const { screen, input } = this.context;
    if (!this.rootCorner) return;
    const builtIn = !screen.supports('_GTK_SHOW_WINDOW_MENU');
    const corner = this.requestedGeometry ?? origin;
    const toRoot = (axis: keyof Point, value: number): number =>
      (this.rootCorner?.[axis] ?? 0) + Math.round((value - corner[axis]) * this.scale);
    input.showWindowMenu(action, this.toplevelXid, { x: toRoot('x', x), y: toRoot('y', y) }, builtIn);
  }

  configureSoon(always = false): void {
    this.sequence.sendSoon(always);
  }

  statusChanged(status: WindowStatus): void {
    const answered = this.modes.hear(status);
    this.frameAndroid();
    this.startsMinimized = false;
    this.syncRequest = status.syncRequest ?? this.syncRequest;
    this.placement?.windowChanged(status);
    if (!status.visible) this.dismissPopups();
    // Qt takes itself to be hidden while a frame callback is late, and never draws a size that it gets then.
    else if (this.placement?.sizing.hasNews && this.window?.frames.owesLateCallbacks)
      this.window.frames.afterCallbacks(this.sequence.hold());
    this.configureSoon(answered);
    if (status.focused && this.awaitsFocus) this.requestMode(this.awaitsFocus);
  }

  windowReplaced(last: WindowStatus | null): void {
    this.placement?.windowReplaced(last);
    this.modes.restartCount();
    this.syncRequest = this.rootArea = null;
    this.stopWaitingForParent();
    if (this.modes.wanted.maximized || this.modes.wanted.fullscreen) this.requestMode({});
    if (last?.minimized || this.startsMinimized) this.minimize();
    this.configureSoon();
  }

  closeRequested(): void {
    this.frontEnd.close();
  }

  pinged(): void {
    const id = this.window?.main.id ?? 0;
    this.frontEnd.ping(() => this.context.bridge.answerPing(id));
  }

  override destroyedByOthers(killed: boolean): void {
    super.destroyedByOthers(killed);
    this.dismissPopups();
    this.frontEnd.close();
  }

  moveResizeBegan(edges: number, builtIn: boolean): void {
    this.placement?.beginDrag(edges, builtIn);
    if (edges !== 0 && builtIn) this.placement?.dragBy(0, 0);
    this.configureSoon();
  }

  moveResizeDragged(dx: number, dy: number): void {
    this.placement?.dragBy(dx, dy);
    if (this.placement?.resizing) this.configureSoon();
    else this.window?.frames.treeChanged();
  }

  moveResizeEnded(): void {
    this.placement?.endDrag();
    this.configureSoon();
  }

  dropped(pointer: Point): void {
    this.placement?.takeMonitorsScale(pointer);
  }

  layOut(tree: Tree): Layout | null {
    const { placement, modes } = this;
    if (!placement || this.waitsForParent()) return null;
    const geometry = this.geometryOf(tree);
    if (!this.geometrySize && !this.carriedTo) this.findPlace(placement, geometry);
    this.geometrySize = geometry;
    const { drewLastChange, drawnStates } = this.sequence;
    if (drewLastChange) [placement.syncAnswer, this.syncRequest] = [this.syncRequest, null];
    placement.limits = this.limits;
    const layout = placement.layOut({
      tree,
      geometry,
      anchor: this.requestedGeometry ? geometry : origin,
      states: drawnStates,
      upToDate: drewLastChange && modes.allAnswered,
      decorated: this.description.decorated ?? false,
      wantsFullscreen: modes.wanted.fullscreen,
      parentArea: this.parent?.rootArea ?? null,
    });
    const appears = this.status !== null && this.rootArea === null;
    this.rootArea = this.status && { ...pixelAreaOf(geometry, this.scale), ...layout.corner };
    this.moveCorner(this.status && layout.corner);
    // Window managers ignore a parent that they don't manage yet.
    if (appears) for (const child of [...this.children]) child.setParent(this);
    return {
      ...layout,
      carried: this.carriedTo !== null,
      isAndroid: isAndroidWindow(this.description.appId),
    };
  }

  override destroy(): void {
    super.destroy();
    this.stopFollowingScreen();
  }

  protected begin(window: SurfaceWindow): void {
    this.placement = new ToplevelPlacement(window, this.context);
    if (this.carriedTo) this.placement.carryTo(this.carriedTo);
    const { client } = this.surface;
    const { launches } = this.context;
    // A program without windows gets no input, however the user calls it up.
    const followsInput = this.context.hasWindow(client.id);
    const isGrouped = launches.selfActivating.has(client);
    window.describe({ ...this.description, followsInput, isGrouped, launch: launches.take(client) });
    if (this.startsMinimized) this.minimize();
    if (this.modes.anyWish) this.requestMode({});
    this.configureSoon(true);
  }

  protected override shift(offset: Point): void {
    this.placement?.shift(offset);
  }

  /** The protocol has an unmapped toplevel forget everything. What other protocols' objects set stays. */
  protected override unmap(): void {
    const { status, geometrySize } = this;
    if (status && geometrySize && isFloating(status) && this.surface.client.connected)
      this.context.places.remember(this.surface.clientId, this.likenessAt(geometrySize), {
        x: status.area.x,
        y: status.area.y,
      });
    super.unmap();
    for (const child of this.children) child.setParent(this.parent);
    this.setParent(null);
    this.description = { ...this.description, title: '', appId: '', activation: null };
    this.placement = this.syncRequest = this.rootArea = this.awaitsFocus = this.geometrySize = null;
    this.stopWaitingForParent();
    this.limits = noLimits;
    this.startsMinimized = false;
    this.modes = new ModeRequests();
    this.sequence.forget();
  }

  private likenessAt(size: Size): Likeness {
    const { appId, title } = this.description;
    return { owner: this, appId, title, size, isDialog: this.parent !== null };
  }

  private findPlace(placement: ToplevelPlacement, size: Size): void {
    const { places } = this.context;
    const drop = places.takeDrop(this.surface.clientId);
    const former = drop ? null : places.takeFormer(this.surface.clientId, this.likenessAt(size));
    if (drop) placement.openAt(drop, size);
    if (former) placement.returnTo(former);
  }

  /** Once it floats, as at a phone's size, nothing else could move or close it. */
  private frameAndroid(): void {
    const { appId, decorated } = this.description;
    const { maximized, fullscreen } = this.modes.wanted;
    if (decorated === undefined && !maximized && !fullscreen && isAndroidWindow(appId))
      this.describe({ decorated: true });
  }

  /** A dialog that is drawn before its parent appears after it, so that it can be centred and stacked on it. */
  private waitsForParent(): boolean {
    const { parent } = this;
    if (this.status || !parent?.window || parent.rootArea || this.parentWait === 'over') return false;
    this.parentWait ??= setTimeout(() => {
      this.parentWait = 'over';
      this.window?.frames.treeChanged();
    }, parentPatienceMs);
    return true;
  }

  private stopWaitingForParent(): void {
    if (this.parentWait && this.parentWait !== 'over') clearTimeout(this.parentWait);
    this.parentWait = null;
  }

  private predictSize(): void {
    const { screen } = this.context;
    const { monitors } = screen;
    const monitor = monitors.find(({ id }) => id === this.modes.wanted.monitor) ?? monitors[0];
    const states = this.modes.expectedStates(capabilitiesOf(screen));
    if (!isFloating(states)) this.context.scales.settle(this.surface, monitor);
    this.placement?.sizing.predict(states, monitor, this.scale);
    this.configureSoon(true);
  }

  private screenChanged(): void {
    this.configureSoon();
    this.placement?.screenChanged();
  }

  private takeState(): ReturnType<Configurable['takeState']> {
    const { placement, status } = this;
    if (!placement) return null;
    const capabilities = capabilitiesOf(this.context.screen);
    const { maximized, fullscreen, tiledEdges } = status ?? this.modes.expectedStates(capabilities);
    const configuration: ToplevelConfiguration = {
      maximized,
      fullscreen,
      tiledEdges,
      size: placement.sizing.offered,
      bounds: placement.bounds,
      constrainedEdges: status?.constrainedEdges ?? (maximized || fullscreen ? allEdges : 0),
      activated: status?.focused ?? false,
      resizing: placement.resizing,
      suspended: status ? !status.visible : this.context.actor.isAbsent('window-manager-bridge'),
      capabilities,
    };
    return { configuration, resized: placement.sizing.takeNews() };
  }
}

export function toplevelOf(surface: Surface): Toplevel | null {
  const window = shellWindows.of(surface);
  return window instanceof Toplevel ? window : null;
}
