import { isDeepStrictEqual } from 'node:util';
import {
  clamp,
  emptyRect,
  intersectRects,
  isEmpty,
  moveRect,
  origin,
  rect,
  rectContains,
  rectOfSize,
  samePoint,
  sameRect,
  sameSize,
  scaleRect,
  type Point,
  type Rect,
  type Size,
} from '#shared/geometry/rect';
import type { SyncRequest } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import { Edge, type WindowStatus } from '#shared/messages/windows';
import type { Context } from '../context';
import type { ScreenState } from '../outputs/screen-state';
import { protrusionsOf, resizeHandlesOf } from '../window/window-regions';
import type { Layout, SurfaceWindow } from '../window/surface-window';
import { pixelAreaOf, type Tree } from '../scene/tree';
import {
  frameExtentsOf,
  isResizable,
  marginsBetween,
  noLimits,
  normalHintsOf,
  withinLimits,
  withMargins,
  type PositionSource,
  type SizeLimits,
} from './size-hints';
import { isFloating, resizedAround, Sizing, type Freedom, type ToplevelStates } from './sizing';

/** The client's side of a toplevel, as of its last commit. */
export interface Drawing {
  readonly tree: Tree;
  readonly geometry: Rect;
  /** The point of the surface that should stay put on the screen. */
  readonly anchor: Point;
  /** The states of the last configure that it answered. */
  readonly states: ToplevelStates;
  /** Whether it has answered the last change of size or state, and none is on its way. */
  readonly upToDate: boolean;
  readonly decorated: boolean;
  readonly wantsFullscreen: boolean;
  /** Its parent's window geometry, on the root window. */
  readonly parentArea: Rect | null;
}

/** A move or resize by the user. */
interface MoveResizeGrab {
  readonly edges: number;
  readonly builtIn: boolean;
  readonly startArea: Rect;
  readonly startSize: Size;
  /** The user has let go, but the client has yet to draw the last size. */
  released: boolean;
}

/** Where a toplevel's X window is, how large, and which part of the surface tree it shows. */
export class ToplevelPlacement {
  readonly sizing = new Sizing();
  limits: SizeLimits = noLimits;
  /** For the next frame to carry. */
  syncAnswer: SyncRequest | null = null;
  private drag: MoveResizeGrab | null = null;
  private geometrySize: Size = { width: 1, height: 1 };
  /** Where the window is, or where we have just asked it to be. */
  private position = origin;
  private moveWanted = false;
  private hadWindowManager = false;
  private carriedTo: Point | null = null;
  private positionChosenBy: PositionSource = 'windowManager';
  /** The monitors that it was on, from the end of one X window until the next is placed. */
  private formerMonitors: readonly Monitor[] | null = null;
  /** From the window's corner to the anchor, while floating and up to date. */
  private anchorInset: Point | null = null;
  /** In surface units: from the window's corner to the geometry's, and how much larger the window is. */
  private shadow = emptyRect;
  private lastStatus: WindowStatus | null = null;
  /** What `position` and `sizing` have been brought to. */
  private scale: number;
  private monitors: readonly Monitor[];
  private readonly screen: ScreenState;

  constructor(
    private readonly window: SurfaceWindow,
    private readonly context: Pick<Context, 'actor' | 'screen' | 'input' | 'scales'>,
  ) {
    this.screen = context.screen;
    this.monitors = context.screen.monitors;
    this.scale = window.scale;
  }

  /** The largest size that suits its monitor. */
  get bounds(): Size {
    const { screen, window, scale } = this;
    const { workArea } = window.status ? screen.monitorAt(window.status.area) : screen.monitors[0];
    const unit = window.status ? scale : screen.scaleOn(screen.monitors[0].name);
    return { width: Math.floor(workArea.width / unit), height: Math.floor(workArea.height / unit) };
  }

  get resizing(): boolean {
    return this.drag !== null && this.drag.edges !== 0 && !this.drag.released;
  }

  windowChanged(status: WindowStatus): void {
    const { sizing, lastStatus: last, scale: before } = this;
    const monitor = this.screen.monitorAt(status.area);
    this.lastStatus = status;
    if (!this.moveWanted) this.position = { x: status.area.x, y: status.area.y };
    const keepsPixels = !isFloating(status) || !isFloating(last ?? status) || sizing.isImposed(status.area);
    if (keepsPixels && isOn(monitor, status.area)) this.settleOn(monitor);
    sizing.windowChanged(status, monitor, this.scale);
    if (this.scale !== before) sizing.rescale(status, monitor, this.scale);
    if (this.hasOtherMonitors && isFloating(status)) this.shrinkTo(this.bounds);
    this.formerMonitors = null;
    if (keepsPixels) return;
    if (!last) this.takeMonitorsScale(null);
    else if (!sameRect(last.area, status.area)) this.followMonitor();
  }

  screenChanged(): void {
    const { status, scale } = this.window;
    const { monitors } = this.screen;
    const rearranged = monitors !== this.monitors;
    this.monitors = monitors;
    if (!status) this.scale = scale;
    if (!status || (scale === this.scale && !rearranged)) return;
    if (isFloating(status)) {
      if (scale !== this.scale) this.rescale(this.rescaledTo(scale, status, null), scale);
      return this.followMonitor();
    }
    const monitor = this.screen.monitorAt(status.area);
    const before = this.scale;
    this.settleOn(monitor);
    if (this.scale !== before) this.sizing.rescale(status, monitor, this.scale);
  }

  /**
   * A floating window takes the scale of the monitor that holds most of it, if that still would at the new size.
   * So one on the border can't go back and forth. Any point of it that is under `pointer` stays there.
   */
  takeMonitorsScale(pointer: Point | null): void {
    const { screen, window, shown } = this;
    const monitor = screen.monitorAt(shown);
    if (!window.status || !isFloating(window.status) || !isOn(monitor, shown) || this.drag) return;
    const scale = screen.scaleOn(monitor.name);
    if (scale !== this.scale) {
      const area = this.rescaledTo(scale, window.status, pointer);
      if (screen.monitorAt(area) !== monitor) return;
      this.rescale(area, scale);
    }
    this.settleOn(monitor);
  }

  /** Asks for a window that is not mapped yet to be where an earlier one was. */
  returnTo(position: Point): void {
    this.position = position;
    this.moveWanted = true;
    this.positionChosenBy = 'user';
  }

  /** Puts the corner of a window that is not mapped yet as near to that as its monitor allows. */
  openAt(point: Point, { width, height }: Size): void {
    const { screen } = this;
    const { workArea } = screen.monitorAt(rect(point.x, point.y, 1, 1));
    const size = pixelAreaOf(rect(0, 0, width, height), this.scale);
    const along = (axis: keyof Point, side: keyof Size): number =>
      Math.max(workArea[axis], Math.min(point[axis], workArea[axis] + workArea[side] - size[side]));
    this.carryTo({ x: along('x', 'width'), y: along('y', 'height') });
  }

  windowReplaced(last: WindowStatus | null): void {
    this.drag = this.anchorInset = this.syncAnswer = this.lastStatus = null;
    if (last) this.formerMonitors = this.screen.monitors;
    if (this.formerMonitors) this.returnTo(this.position);
    this.sizing.forgetWindow();
  }

  /** `wl_surface.offset`, in surface units. */
  shift({ x, y }: Point): void {
    const { scale } = this;
    if ((x || y) && !this.drag && this.anchorInset) this.moveBy(Math.round(x * scale), Math.round(y * scale));
  }

  beginDrag(edges: number, builtIn: boolean): void {
    const startArea = this.window.status?.area;
    if (startArea) this.drag = { edges, builtIn, startArea, startSize: this.geometrySize, released: false };
  }

  dragBy(dx: number, dy: number): void {
    if (!this.drag) return;
    const { edges, startArea, startSize } = this.drag;
    if (edges === 0) return this.moveTo(startArea.x + dx, startArea.y + dy);
    const pull = (lowEdge: Edge, highEdge: Edge, distance: number): number =>
      Math.round((edges & lowEdge ? -distance : edges & highEdge ? distance : 0) / this.scale);
    const width = startSize.width + pull(Edge.left, Edge.right, dx);
    const height = startSize.height + pull(Edge.top, Edge.bottom, dy);
    this.sizing.offer(withinLimits({ width, height }, this.limits));
  }

  endDrag(): void {
    if (this.drag?.builtIn && this.drag.edges !== 0) this.drag.released = true;
    else this.drag = null;
    this.followMonitor();
  }

  /** For xdg-toplevel-drag: puts the corner of the window geometry there, whether or not it is mapped yet. */
  carryTo(corner: Point): void {
    this.carriedTo = corner;
    if (!this.window.status) this.positionChosenBy = 'user';
  }

  /** Also gives the corner of the window geometry on the root window. */
  layOut(drawing: Drawing): Layout & { readonly corner: Point } {
    const { tree, geometry, states } = drawing;
    const { screen, window, scale } = this;
    const fillsMonitor = states.maximized || states.fullscreen;
    const showsShadow =
      window.blends && screen.supports('_GTK_FRAME_EXTENTS') && !drawing.decorated && !fillsMonitor;
    const inner = pixelAreaOf(geometry, scale);
    const outer = showsShadow ? pixelAreaOf(tree.bounds, scale) : inner;
    const margins = marginsBetween(inner, outer);
    this.shadow = rect(
      margins[0] / scale,
      margins[2] / scale,
      (margins[0] + margins[1]) / scale,
      (margins[2] + margins[3]) / scale,
    );

    // One that ends gives its windows back first, and swallows requests until it has gone.
    if (this.hadWindowManager && !screen.hasWindowManager) this.sizing.windowManagerChanged();
    this.hadWindowManager = screen.hasWindowManager;
    this.geometrySize = { width: geometry.width, height: geometry.height };
    const needed = { width: outer.width, height: outer.height };
    const resizeTo = this.sizing.clientDrew(
      this.geometrySize,
      needed,
      margins,
      scale,
      this.freedomOf(drawing),
    );
    if (this.hasOtherMonitors) this.giveUpPlaceUnlessItFits(inner, outer);
    if (drawing.parentArea && !window.status && this.positionChosenBy !== 'user')
      this.centreOn(drawing.parentArea, inner, outer);
    this.keepInPlace(drawing, outer);
    if (this.carriedTo && isFloating(states))
      this.moveTo(this.carriedTo.x - margins[0], this.carriedTo.y - margins[2]);
    this.carriedTo = null;
    const size = resizeTo ?? this.sizing.windowSize ?? needed;
    // A tiling window manager refuses to shrink the window, and the room that is left must be painted too.
    const longest = (side: keyof Size): number => Math.max(outer[side], this.sizing.windowSize?.[side] ?? 0);
    const area = states.fullscreen
      ? this.centred(inner, size)
      : rect(outer.x, outer.y, longest('width'), longest('height'));

    const requests = {
      resizeTo: resizeTo ?? undefined,
      moveTo: this.moveWanted ? this.position : undefined,
      answer: this.syncAnswer ?? undefined,
    };
    this.moveWanted = false;
    this.syncAnswer = null;
    // Window managers refuse fullscreen to a window whose limits forbid the size.
    const limits = drawing.wantsFullscreen || states.fullscreen ? noLimits : this.limits;
    // KWin stops compositing for the whole desktop while any window has the hint, even an iconified one.
    const bypasses =
      states.fullscreen && window.visible && tree.surfaces.some(({ surface }) => surface.isGameOrVideo);
    // As Mesa does on X, this leaves out only what is known to be no game or video, such as a browser's page.
    const variesRefresh =
      states.fullscreen &&
      tree.surfaces.some(({ surface }) => surface.isGameOrVideo || surface.contentType === null);
    const { position } = this;
    return {
      area,
      position,
      corner: { x: position.x + inner.x - area.x, y: position.y + inner.y - area.y },
      requests,
      fullscreen: states.fullscreen,
      protrusions: showsShadow || states.fullscreen ? [] : protrusionsOf(tree, geometry),
      resizeHandles:
        showsShadow || fillsMonitor || !isResizable(limits) ? null : resizeHandlesOf(tree, geometry),
      properties: {
        WM_NORMAL_HINTS: normalHintsOf(limits, margins, scale, this.positionChosenBy),
        ...frameExtentsOf(margins),
        ...(variesRefresh && { _VARIABLE_REFRESH: [1] }),
        ...(bypasses && { _NET_WM_BYPASS_COMPOSITOR: [1] }),
      },
    };
  }

  /** The size of the window geometry that the client has drawn, or is about to. */
  private get size(): Size {
    return isEmpty(this.sizing.offered) ? this.geometrySize : this.sizing.offered;
  }

  /** The window geometry on the root window, once X and the client have caught up. */
  private get shown(): Rect {
    const { shadow, position, size, scale } = this;
    return moveRect(scaleRect({ ...shadow, ...size }, scale), position.x, position.y);
  }

  /** Window managers ignore or undo a move during their drag, so a new size waits for its end. */
  private followMonitor(): void {
    const { context, screen, window } = this;
    const resizes = screen.scaleOn(screen.monitorAt(this.shown).name) !== this.scale;
    if (resizes && !context.actor.isAbsent('input')) context.input.awaitDrop(window.main.xid);
    else this.takeMonitorsScale(null);
  }

  private settleOn(monitor: Monitor): void {
    this.scale = this.screen.scaleOn(monitor.name);
    this.context.scales.settle(this.window.surface, monitor);
  }

  private rescaledTo(scale: number, { frame }: WindowStatus, pointer: Point | null): Rect {
    const { shown } = this;
    const { workArea } = this.screen.monitorAt(shown);
    const room = { x: workArea.x + frame[0], y: workArea.y + frame[2], ...withMargins(workArea, frame, -1) };
    // The shadow holds the handles for resizing, so it must fit too.
    const side = (name: keyof Size): number => {
      const most = Math.max(
        room[name] - this.shadow[name] * scale,
        shown[name],
        this.limits.least[name] * scale,
      );
      return Math.round(Math.min(this.size[name] * scale, most));
    };
    const framed = { x: shown.x - frame[0], y: shown.y - frame[2], ...withMargins(shown, frame) };
    const anchor = pointer && rectContains(framed, pointer.x, pointer.y) ? pointer : shown;
    return resizedAround(shown, { width: side('width'), height: side('height') }, anchor, room);
  }

  private rescale(area: Rect, scale: number): void {
    const { shadow, size } = this;
    this.scale = scale;
    this.anchorInset = null;
    this.moveTo(area.x - Math.round(shadow.x * scale), area.y - Math.round(shadow.y * scale));
    if (!sameSize(area, scaleRect(rectOfSize(size), scale)))
      this.sizing.offer(
        withinLimits(
          { width: Math.floor(area.width / scale), height: Math.floor(area.height / scale) },
          this.limits,
        ),
      );
  }

  private get hasOtherMonitors(): boolean {
    const areasOf = (monitors: readonly Monitor[]): Rect[] => monitors.map(({ area }) => area);
    const { formerMonitors: former, screen } = this;
    return former !== null && !isDeepStrictEqual(areasOf(former), areasOf(screen.monitors));
  }

  private giveUpPlaceUnlessItFits(inner: Rect, outer: Rect): void {
    const shown = {
      ...inner,
      x: this.position.x + inner.x - outer.x,
      y: this.position.y + inner.y - outer.y,
    };
    const { area, workArea } = this.screen.monitorAt(shown);
    if (sameRect(intersectRects(shown, area), shown)) return;
    this.moveTo(workArea.x, workArea.y);
    this.positionChosenBy = 'windowManager';
  }

  private shrinkTo(bounds: Size): void {
    const { width, height } = this.geometrySize;
    const size = { width: Math.min(width, bounds.width), height: Math.min(height, bounds.height) };
    if (!sameSize(size, this.geometrySize)) this.sizing.offer(withinLimits(size, this.limits));
  }

  private freedomOf({ states, upToDate }: Drawing): Freedom {
    const { status } = this.window;
    if (!status) return 'answered';
    if (!isFloating(status) || !isFloating(states)) return 'none';
    // In a built-in resize the window follows every frame, so it never has room that is not drawn.
    if (this.drag && this.drag.edges !== 0) return this.drag.builtIn ? 'dragged' : 'none';
    return upToDate ? 'answered' : 'none';
  }

  /** Moves the window where growing to the left or upwards would otherwise shift what it shows. */
  private keepInPlace({ anchor, upToDate, states }: Drawing, outer: Rect): void {
    const { drag, anchorInset: before } = this;
    const { x, y } = pixelAreaOf(rect(anchor.x, anchor.y, 0, 0), this.scale);
    const inset = { x: x - outer.x, y: y - outer.y };
    const settled = this.window.status !== null && upToDate && isFloating(states);
    this.anchorInset = settled ? inset : null;
    if (drag?.builtIn && drag.edges !== 0) {
      const { edges, startArea } = drag;
      const left = edges & Edge.left ? startArea.x + startArea.width - outer.width : startArea.x;
      this.moveTo(left, edges & Edge.top ? startArea.y + startArea.height - outer.height : startArea.y);
      if (drag.released && upToDate) this.drag = null;
    } else if (settled && before) {
      this.moveBy(before.x - inset.x, before.y - inset.y);
    }
  }

  /** The window's area with `inner` in the middle of the part that is on the monitor. */
  private centred(inner: Rect, size: Size): Rect {
    const windowArea = rect(this.position.x, this.position.y, size.width, size.height);
    const onMonitor = intersectRects(windowArea, this.screen.monitorAt(windowArea).area);
    const room = this.window.blends && !isEmpty(onMonitor) ? onMonitor : windowArea;
    const left = room.x - windowArea.x + Math.max(0, (room.width - inner.width) >> 1);
    const top = room.y - windowArea.y + Math.max(0, (room.height - inner.height) >> 1);
    return rect(inner.x - left, inner.y - top, size.width, size.height);
  }

  /** Toolkits on X centre a dialog themselves, and many window managers leave it to them. */
  private centreOn(parent: Rect, inner: Rect, outer: Rect): void {
    const { workArea } = this.screen.monitorAt(parent);
    const along = (axis: 'x' | 'y', side: keyof Size): number => {
      const centred = parent[axis] + ((parent[side] - inner[side]) >> 1);
      const last = workArea[axis] + workArea[side] - inner[side];
      return clamp(centred, workArea[axis], last) - (inner[axis] - outer[axis]);
    };
    this.moveTo(along('x', 'width'), along('y', 'height'));
    this.positionChosenBy = 'program';
  }

  private moveBy(dx: number, dy: number): void {
    this.moveTo(this.position.x + dx, this.position.y + dy);
  }

  private moveTo(x: number, y: number): void {
    this.moveWanted ||= !samePoint(this.position, { x, y });
    this.position = { x, y };
  }
}

function isOn(monitor: Monitor, area: Rect): boolean {
  return !isEmpty(intersectRects(monitor.area, area));
}
