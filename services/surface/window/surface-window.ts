import {
  boundRects,
  intersectRects,
  isEmpty,
  moveRect,
  rect,
  type Point,
  type Rect,
  type Size,
} from '#shared/geometry/rect';
import {
  boundsOf,
  emptyRegion,
  intersect,
  rectsOf,
  regionOf,
  regionOfRects,
  subtract,
  type Region,
} from '#shared/geometry/region';
import type { RenderWindowRequests, RenderWindowState } from '#shared/messages/rendering';
import type { KeyboardClaim, ResizeHandles, WindowScene } from '#shared/messages/window-scene';
import type { WindowDescription, WindowStatus, WindowTraits } from '#shared/messages/windows';
import type { Signal } from '#shared/signal';
import { LimitError } from '#shared/wayland/protocol-error';
import type { Surface } from '../core/surface';
import { limits } from '../limits';
import type { Outputs } from '../outputs/output';
import { Quota } from '#shared/wayland/quota';
import { inputShapeOf, inputTargetsOf, inWindow, opaqueAreaOf, roundedCornersOf } from './window-regions';
import { FrameScheduler } from '../scene/frame-scheduler';
import { pixelAreaOf, type Tree } from '../scene/tree';
import { inputCoverTraits, overflowTraits } from './traits';
import { XWindow, type WindowListener, type XWindowContext } from './x-window';

const windowQuota = new Quota(limits.windows, 'windows');
const pixelQuota = new Quota(limits.windowPixels, 'pixels in its windows');
/** X's coordinates are 16-bit. */
const reach = rect(-limits.side, -limits.side, 3 * limits.side, 3 * limits.side);

export interface WindowContext extends XWindowContext {
  readonly outputs: Outputs;
  /** A window's status has changed, or the surfaces that it shows. */
  readonly windowChanged: Signal<[SurfaceWindow]>;
}

/** How a role wants its surface tree shown. */
export interface Layout {
  /** What the window shows, in scene pixels. */
  readonly area: Rect;
  /** Where the window is on the root window. An unmanaged one is moved there, and sized to `area`. */
  readonly position: Point;
  readonly requests?: RenderWindowRequests;
  readonly properties?: RenderWindowState['properties'];
  readonly fullscreen?: boolean;
  /** In surface units: subsurfaces to show although they reach beyond `area`. */
  readonly protrusions?: readonly Rect[];
  readonly carried?: boolean;
  readonly isAndroid?: boolean;
  /** The part of the window that may show, in its own coordinates. */
  readonly shape?: Region | null;
  readonly outlined?: boolean;
  readonly ignoresInput?: boolean;
  readonly resizeHandles?: ResizeHandles | null;
  readonly keyboard?: KeyboardClaim | null;
  /** Whether an unmanaged window takes input even where it is cut by alpha, as a tool for picking a region must. */
  readonly takesInputWhereCut?: boolean;
  /** The window that has the keyboard focus on this one's behalf. */
  readonly toplevel?: number;
}

export interface WindowOwner extends Omit<WindowListener, 'windowReplaced'> {
  /** `last` is how the window that died with the bridge was. */
  windowReplaced?(last: WindowStatus | null): void;
  /** Null while it is too early to say. */
  layOut(tree: Tree): Layout | null;
}

/** A surface tree on the desktop: its scene, its X window, and another for what reaches beyond that. */
export class SurfaceWindow {
  readonly frames: FrameScheduler;
  readonly main: XWindow;
  status: WindowStatus | null = null;
  private description: Partial<WindowDescription> = {};
  private chargedPixels = 0;
  private overflow: XWindow | null = null;
  private inputCover: XWindow | null = null;
  private shown: ReadonlySet<Surface> = new Set();

  constructor(
    private readonly context: WindowContext,
    readonly surface: Surface,
    traits: WindowTraits,
    private readonly owner: WindowOwner,
  ) {
    windowQuota.charge(surface.client, 1);
    this.frames = new FrameScheduler(context, surface, (tree) => this.layOut(tree));
    this.main = this.createWindow(traits, {
      statusChanged: (status) => {
        this.status = status;
        owner.statusChanged?.(status);
        context.windowChanged.emit(this);
        this.frames.treeChanged();
      },
      closeRequested: () => owner.closeRequested?.(),
      windowReplaced: () => this.startAgain(),
      pinged: () => owner.pinged?.(),
      destroyedByOthers: (killed) => owner.destroyedByOthers?.(killed),
      moveResizeBegan: (edges, builtIn) => owner.moveResizeBegan?.(edges, builtIn),
      moveResizeDragged: (dx, dy) => owner.moveResizeDragged?.(dx, dy),
      moveResizeEnded: () => owner.moveResizeEnded?.(),
      dropped: (pointer) => owner.dropped?.(pointer),
    });
  }

  get scale(): number {
    return this.frames.scale;
  }

  get visible(): boolean {
    return this.status?.visible ?? false;
  }

  /** Whether what is behind the window shows through its transparent pixels. */
  get blends(): boolean {
    return this.main.translucent && this.context.screen.composited;
  }

  shows(surface: Surface): boolean {
    return this.shown.has(surface);
  }

  describe(changes: Partial<WindowDescription>): void {
    this.description = { ...this.description, ...changes };
    this.context.bridge.describe(this.main.id, changes);
  }

  destroy(): void {
    this.placeOnOutputs([], new Set());
    this.forgetStatus();
    this.overflow?.destroy();
    this.inputCover?.destroy();
    this.main.destroy();
    this.frames.destroy();
    windowQuota.charge(this.surface.client, -1);
    pixelQuota.charge(this.surface.client, -this.chargedPixels);
  }

  private forgetStatus(): void {
    this.status = null;
    this.context.windowChanged.emit(this);
  }

  private startAgain(): void {
    const { status } = this;
    this.forgetStatus();
    this.overflow?.destroy();
    this.inputCover?.destroy();
    this.overflow = this.inputCover = null;
    const former = status?.arrangement ?? this.description.former ?? null;
    this.describe({ ...this.description, activation: null, launch: null, former });
    this.owner.windowReplaced?.(status);
  }

  private createWindow(traits: WindowTraits, listener: WindowListener): XWindow {
    // Without a compositing manager, an alpha channel only costs X a second copy of each frame.
    const translucent = traits.keepsAlpha || this.context.screen.composited;
    return new XWindow(
      this.context,
      this.frames,
      { traits, client: this.surface.clientId, translucent },
      listener,
    );
  }

  private layOut(tree: Tree): boolean {
    const layout = this.main.xid === 0 ? null : this.owner.layOut(tree);
    if (!layout) return false;
    const { area, position, fullscreen = false } = layout;
    const { screen } = this.context;
    const { scale } = this;
    if (Math.max(area.width, area.height) > limits.side) {
      throw new LimitError(
        `a window of ${area.width}x${area.height} pixels has a side over ${limits.side}`,
        this.surface.clientId,
      );
    }
    this.chargePixels(layout.protrusions?.length ? boundRects(area, pixelAreaOf(tree.bounds, scale)) : area);
    const opaque = fullscreen ? inWindow(regionOf(area), area) : opaqueAreaOf(tree, area, scale);
    const _NET_WM_OPAQUE_REGION = rectsOf(opaque).flatMap(({ x, y, width, height }) => [x, y, width, height]);
    const properties = { ...layout.properties, _NET_WM_OPAQUE_REGION };
    this.show(this.main, tree, layout, { area, fullscreen, shape: layout.shape ?? null, properties });
    this.showOverflow(tree, layout);
    this.coverForInput(tree, layout);

    const toRoot = (sceneArea: Rect): Rect => moveRect(sceneArea, position.x - area.x, position.y - area.y);
    // A window that X has not shown yet has no place, and so is on no output.
    const located = this.status ? tree.surfaces : [];
    const rootAreas = located.map(
      ({ surface, area }) => [surface, toRoot(pixelAreaOf(area, scale))] as const,
    );
    this.placeOnOutputs(rootAreas, new Set(tree.surfaces.map(({ surface }) => surface)));
    this.frames.pace(screen.monitorAt(toRoot(area)), !this.visible);
    return true;
  }

  private chargePixels({ width, height }: Size): void {
    const pixels = Math.min(width, limits.side) * Math.min(height, limits.side);
    pixelQuota.charge(this.surface.client, pixels - this.chargedPixels);
    this.chargedPixels = pixels;
  }

  private showOverflow(tree: Tree, layout: Layout): void {
    const { scale } = this;
    const { area: mainArea, protrusions = [] } = layout;
    const near = (protrusion: Rect): Rect =>
      intersectRects(pixelAreaOf(protrusion, scale), moveRect(reach, mainArea.x, mainArea.y));
    const beyond = this.visible
      ? subtract(regionOfRects(protrusions.map(near)), regionOf(mainArea))
      : emptyRegion;
    if (beyond.length === 0) {
      this.overflow?.destroy();
      this.overflow = null;
    } else if (!this.overflow) {
      this.overflow = this.createWindow(overflowTraits, {});
      this.context.bridge.describe(this.overflow.id, { parent: this.main.id });
    } else if (this.overflow.xid !== 0) {
      const bounds = boundsOf(beyond);
      const area = intersectRects(bounds, rect(bounds.x, bounds.y, limits.side, limits.side));
      this.show(this.overflow, tree, layout, {
        area,
        fullscreen: false,
        shape: inWindow(beyond, area),
        // picom's default rules then give it no shadow of its own.
        properties: { _GTK_FRAME_EXTENTS: [0, 0, 0, 0] },
      });
    }
  }

  private coverForInput(tree: Tree, { area, position, takesInputWhereCut, shape: shown }: Layout): void {
    const { scene, traits } = this.main;
    if (!takesInputWhereCut || traits.managed || this.blends || !this.visible || !scene) {
      this.inputCover?.destroy();
      this.inputCover = null;
    } else if (!this.inputCover) {
      this.inputCover = this.createWindow(inputCoverTraits, {});
      this.context.bridge.describe(this.inputCover.id, { parent: this.main.id });
    } else if (this.inputCover.xid !== 0) {
      const shape = inputShapeOf(tree, area, scene.scale) ?? inWindow(regionOf(area), area);
      this.inputCover.cover({ ...area, ...position }, shown ? intersect(shape, shown) : shape, {
        ...scene,
        keyboard: null,
      });
    }
  }

  private show(
    window: XWindow,
    tree: Tree,
    layout: Layout,
    look: Pick<RenderWindowState, 'area' | 'fullscreen' | 'shape' | 'properties'>,
  ): void {
    const { scale } = this;
    const { area } = look;
    const { managed, keepsAlpha } = window.traits;
    const takesInput = window.traits.takesInput && !layout.ignoresInput;
    const rootArea = moveRect(area, layout.position.x - layout.area.x, layout.position.y - layout.area.y);
    const inputShape: Region | null = !takesInput
      ? emptyRegion
      : look.fullscreen
        ? null
        : inputShapeOf(tree, area, scale);
    const scene: WindowScene = {
      surface: this.surface.ref,
      toplevel: layout.toplevel ?? this.main.xid,
      scale,
      rootPosition: { x: rootArea.x, y: rootArea.y },
      targets: takesInput ? inputTargetsOf(tree, area, scale) : [],
      resizeHandles: (window === this.main && layout.resizeHandles) || null,
      carried: layout.carried ?? false,
      isAndroid: layout.isAndroid ?? false,
      keyboard: (window === this.main && layout.keyboard) || null,
    };
    const cutByAlpha =
      !look.fullscreen && !keepsAlpha && !(window.translucent && this.context.screen.composited);
    // A bar's clear parts show the wallpaper, where a terminal's must stay whole.
    const cutDespiteInput = (): Region =>
      window.traits.type === 'dock' ? inWindow(regionOf(area), area) : roundedCornersOf(tree, area, scale);
    const alwaysCut = managed && cutByAlpha ? cutDespiteInput() : emptyRegion;
    const solid = cutByAlpha && window.traits.type === 'dragIcon';
    const inFront = look.fullscreen && this.visible && (this.status?.focused ?? false);
    window.show(
      { ...look, cutByAlpha, alwaysCut, solid, outlined: layout.outlined ?? false, inputShape, inFront },
      managed ? (layout.requests ?? {}) : window.placeAt(rootArea),
      scene,
    );
  }

  private placeOnOutputs(
    rootAreas: readonly (readonly [Surface, Rect])[],
    shown: ReadonlySet<Surface>,
  ): void {
    const { outputs } = this.context;
    let changed = shown.size !== this.shown.size;
    for (const surface of this.shown) {
      if (shown.has(surface)) continue;
      changed = true;
      outputs.place(surface, () => false);
      surface.content.discardListeners();
    }
    for (const [surface, area] of rootAreas)
      outputs.place(surface, (monitor) => !isEmpty(intersectRects(monitor.area, area)));
    for (const [surface, area] of rootAreas) outputs.surfacePlaced.emit(surface, area);
    this.shown = shown;
    if (changed) this.context.windowChanged.emit(this);
  }
}
