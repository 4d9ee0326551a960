import { clamp, rectOfSize, samePoint, sameRect, type Rect } from '#shared/geometry/rect';
import {
  boundsOf,
  coarsen,
  emptyRegion,
  intersect,
  moveRegion,
  regionOf,
  regionOfRects,
  sameRegion,
  subtract,
  unite,
  uniteAll,
  type Region,
} from '#shared/geometry/region';
import {
  mergeRequests,
  type Layer,
  type RenderWindowKind,
  type RenderWindowProperty,
  type RenderWindowRequests,
  type RenderWindowState,
} from '#shared/messages/rendering';
import type { Handle } from '#shared/wire/ref';
import { FlipWindow } from './flip-window';
import type { Canvas, Painter, Painting } from './painter';
import type { Paintable, Slicer } from './slicer';
import { mostBoxes } from './visibility';
import type { XLink } from './x/link';
import { PropertyType, setProperty, setShape, ShapeKind } from './x/requests';

const bitGravityAttribute = 1 << 4;
const northWestGravity = 1;
const staticGravity = 10;
const positionFields = 0b0011;
const sizeFields = 0b1100;
/** RENDER can't divide by alpha. A pixel that is at least half opaque has its full colour after so many coats. */
const solidCoats = 10;
/** Within one X request. */
const mostShapeBoxes = 4096;
/** Where X's coordinates end. */
const addressable = regionOf({ x: 0, y: 0, width: 0x7fff, height: 0x7fff });

function sameShape(a: Region | null, b: Region | null): boolean {
  return a && b ? sameRegion(a, b) : a === b;
}

export interface RenderWindowContext {
  readonly link: XLink;
  readonly painter: Painter;
  /** Those whose buffer is known to be wholly transparent. */
  readonly clearSurfaces: ReadonlySet<Handle>;
  /** For painting outside a frame, which may free buffers. */
  reportReleases(): void;
}

/** When a frame should appear, and who hears that it has. */
export type Schedule = Pick<Painting, 'timing' | 'completed'>;

export const atOnce: Schedule = { timing: 'now' };

/** An X window that shows a part of a scene: its size, shape, properties and pixels. */
export class RenderWindow implements Paintable {
  /** What the next frame brings. */
  next: { readonly state: RenderWindowState; readonly requests: RenderWindowRequests } | null = null;
  layers: readonly Layer[] = [];
  private readonly link: XLink;
  private readonly canvas: Canvas;
  private state: RenderWindowState | null = null;
  /** What stays in the window's shape however transparent it is, in scene coordinates. */
  private kept = emptyRegion;
  private exposed = emptyRegion;
  private shape: Region | null | 'byAlpha' = null;
  /** Undefined until it is known whether the window's present state calls for one. */
  private flipWindow: FlipWindow | null | undefined = undefined;

  constructor(
    private readonly context: RenderWindowContext,
    readonly window: number,
    private readonly kind: RenderWindowKind,
    private readonly slicer: Slicer,
  ) {
    this.link = context.link;
    this.link.foreignWindows.add(window, window);
    this.canvas = context.painter.openCanvas(window, kind.visual, this.repaintAll);
    this.link.watchExposures(window, (area, last) => this.expose(area, last));
  }

  /** As of the next frame. */
  get fullscreen(): boolean {
    return (this.next?.state ?? this.state)?.fullscreen ?? false;
  }

  /** Whether the next frame changes the window's outline or place, which X does at once. */
  get changesOutline(): boolean {
    const { state, next } = this;
    if (!next) return this.shape === 'byAlpha';
    const { moveTo, resizeTo, answer } = next.requests;
    return (
      !state ||
      !next.state.fullscreen ||
      !sameRect(state.area, next.state.area) ||
      Boolean(moveTo ?? resizeTo ?? answer)
    );
  }

  change(state: RenderWindowState, requests: RenderWindowRequests): void {
    this.next = { state, requests: mergeRequests(this.next?.requests ?? {}, requests) };
  }

  /** Makes the changes that waited for this frame, and paints. Returns whether the schedule's listener will run. */
  show(layers: readonly Layer[], damage: Region, schedule: Schedule): boolean {
    const { state: before, next } = this;
    const state = next?.state ?? before;
    if (!state) return false;
    if (next) this.apply(next.state, next.requests);
    this.state = state;
    this.layers = layers;
    this.next = null;
    const whole = regionOf(state.area);
    let region = intersect(damage, whole);
    if (next) {
      const shifted =
        !before || !samePoint(before.area, state.area) || before.fullscreen !== state.fullscreen;
      region = shifted ? whole : unite(region, subtract(whole, regionOf(before.area)));
      if (!state.inFront || !before || !sameRect(before.area, state.area)) this.closeFlipWindow();
    }
    const kept = state.cutByAlpha ? this.keptBy(state) : emptyRegion;
    const recut = state.cutByAlpha && (!sameRegion(kept, this.kept) || subtract(region, kept).length > 0);
    this.kept = kept;
    if (next || recut) this.reshape(state);
    if (schedule.timing !== 'now' && state.inFront && this.flipWindow === undefined)
      this.openFlipWindow(state);
    return this.paint(region, schedule);
  }

  repaint(region: Region): void {
    if (this.state) this.paint(intersect(region, regionOf(this.state.area)), atOnce);
    this.context.reportReleases();
  }

  paintSlice(region: Region): void {
    if (this.state) this.paintAtOnce(intersect(region, regionOf(this.state.area)), atOnce);
    this.context.reportReleases();
  }

  /** openbox and xfwm4 give their frame a window's input shape only when that changes after they have made it. */
  announceInputShape(): void {
    if (this.state?.inputShape) setShape(this.link, this.window, ShapeKind.input, this.state.inputShape);
  }

  close(): void {
    this.slicer.forget(this);
    this.link.unwatchExposures(this.window);
    this.closeFlipWindow();
    this.canvas.close();
    this.link.foreignWindows.remove(this.window);
  }

  private readonly repaintAll = (): void =>
    this.repaint(this.state ? regionOf(this.state.area) : emptyRegion);

  /** Gathers a series of Expose events, and repaints at its last. */
  private expose(windowArea: Rect, last: boolean): void {
    this.exposed = coarsen(unite(this.exposed, intersect(regionOf(windowArea), addressable)), mostBoxes);
    if (!last || !this.state) return;
    const { x, y } = this.state.area;
    this.paint(moveRegion(this.exposed, x, y), atOnce);
    this.exposed = emptyRegion;
    this.context.reportReleases();
  }

  private paint(region: Region, schedule: Schedule): boolean {
    if (schedule.timing === 'now' && this.slicer.takes(this, region)) return false;
    return this.paintAtOnce(region, schedule);
  }

  private paintAtOnce(region: Region, { timing, completed }: Schedule): boolean {
    const { state, flipWindow } = this;
    if (!state || region.length === 0) return false;
    const { area, fullscreen, solid } = state;
    const layers = solid ? this.layers.flatMap((layer) => Array<Layer>(solidCoats).fill(layer)) : this.layers;
    const painting = { layers, region: coarsen(region, mostBoxes), area, fullscreen, timing, completed };
    if (!flipWindow) return this.canvas.paint(painting);
    const completes = flipWindow.paint(painting);
    this.canvas.paint({ ...painting, timing: 'now', completed: undefined });
    return completes;
  }

  private openFlipWindow({ area, properties }: RenderWindowState): void {
    const { link, painter } = this.context;
    const helps = this.kind.visual !== link.facts.rootVisual && FlipWindow.fits(link, area);
    this.flipWindow = helps ? new FlipWindow(link, painter, this.window, area, this.repaintAll) : null;
    this.flipWindow?.allowVariableRefresh('_VARIABLE_REFRESH' in properties);
    this.flipWindow?.paint({
      layers: this.layers,
      region: regionOf(area),
      area,
      fullscreen: true,
      timing: 'now',
    });
  }

  private closeFlipWindow(): void {
    this.flipWindow?.close();
    this.flipWindow = undefined;
  }

  /** The window manager judges a new size by the hints, so those go first. */
  private apply(
    { properties, inputShape, fullscreen }: RenderWindowState,
    { moveTo, resizeTo }: RenderWindowRequests,
  ): void {
    const { link, window, state: before } = this;
    if (fullscreen !== before?.fullscreen) this.setFullscreen(fullscreen);
    this.flipWindow?.allowVariableRefresh('_VARIABLE_REFRESH' in properties);
    for (const name of Object.keys({ ...before?.properties, ...properties }) as RenderWindowProperty[]) {
      const words = properties[name];
      if (String(words) === String(before?.properties[name])) continue;
      const type = name === 'WM_NORMAL_HINTS' ? PropertyType.sizeHints : PropertyType.cardinal;
      if (words) setProperty(link.xcb, window, link.atoms[name], words, type);
      else link.xcb.delete_property(window, link.atoms[name]);
    }
    if (moveTo || resizeTo) {
      const position = moveTo ? [moveTo.x, moveTo.y].map((value) => clamp(value, -0x8000, 0x7fff)) : [];
      const size = resizeTo ? [resizeTo.width, resizeTo.height] : [];
      link.xcb.configure_window(
        window,
        (moveTo ? positionFields : 0) | (resizeTo ? sizeFields : 0),
        Int32Array.of(...position, ...size),
      );
    }
    if (!sameShape(inputShape, before?.inputShape ?? null))
      setShape(link, window, ShapeKind.input, inputShape);
  }

  private setFullscreen(fullscreen: boolean): void {
    const { xcb } = this.link;
    // The picture would otherwise jump when the window loses the shadow that hung over the monitor's edge.
    const gravity = Uint32Array.of(fullscreen ? staticGravity : northWestGravity);
    xcb.change_window_attributes(this.window, bitGravityAttribute, gravity);
  }

  private keptBy({ area, inputShape, alwaysCut }: RenderWindowState): Region {
    if (!this.kind.managed) return emptyRegion;
    const inWindow = subtract(inputShape ?? regionOf(rectOfSize(area)), alwaysCut);
    const takesInput = moveRegion(inWindow, area.x, area.y);
    if (this.context.clearSurfaces.size === 0) return takesInput;
    return subtract(takesInput, subtract(this.areaOfLayers(true), this.areaOfLayers(false)));
  }

  private areaOfLayers(clear: boolean): Region {
    const { clearSurfaces } = this.context;
    return regionOfRects(
      this.layers.filter(({ surface }) => clearSurfaces.has(surface) === clear).map(({ area }) => area),
    );
  }

  /** Pixels are looked at only where regions can't tell. */
  private reshape({ area, shape, cutByAlpha, outlined }: RenderWindowState): void {
    if (!cutByAlpha) return this.setOutline(shape);
    const { layers, kept } = this;
    const shown = shape ? moveRegion(shape, area.x, area.y) : regionOf(area);
    const certain = intersect(shown, uniteAll([kept, ...layers.map(({ opaque }) => opaque)]));
    const drawn = intersect(shown, this.areaOfLayers(false));
    if (subtract(drawn, certain).length === 0 && certain.length <= 4 * mostShapeBoxes)
      return this.setOutline(sameRegion(certain, shown) ? shape : moveRegion(certain, -area.x, -area.y));
    const region = subtract(intersect(shown, regionOf(boundsOf(unite(drawn, certain)))), kept);
    this.canvas.cutByAlpha(layers, { region, kept, area, outlined });
    this.shape = 'byAlpha';
  }

  private setOutline(shape: Region | null): void {
    if (this.shape !== 'byAlpha' && sameShape(this.shape, shape)) return;
    setShape(this.link, this.window, ShapeKind.bounding, shape);
    this.shape = shape;
  }
}
