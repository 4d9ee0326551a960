import { isDeepStrictEqual } from 'node:util';
import { rectOfSize, sameRect, sameSize, type Point, type Rect, type Size } from '#shared/geometry/rect';
import { intersect, regionOf, subtract, type Region } from '#shared/geometry/region';
import type { RenderWindowRequests } from '#shared/messages/rendering';
import type { Monitor } from '#shared/messages/screen';
import type { KeyboardClaim } from '#shared/messages/window-scene';
import type { WindowTraits } from '#shared/messages/windows';
import type { Context } from '../../context';
import type { Surface } from '../../core/surface';
import type { Output } from '../../outputs/output';
import { pixelAreaOf, type Tree } from '../../scene/tree';
import { ShellWindow } from '../../shell/shell-window';
import { normalHintsOf } from '../../shell/size-hints';
import { SurfaceWindow, type Layout } from '../../window/surface-window';
import { inWindow, protrusionsOf } from '../../window/window-regions';
import { anchoredIn } from './arrangement';
import { Interactivity, Layer, reservedEdgeOf, traitsOf, type LayerState } from './layer-state';
import type { Allotment, LayerMember, Layers } from './layers';

export interface LayerFrontEnd {
  readonly namespace: string;
  /** Null leaves the choice to us. */
  readonly output: Output | null;
  sendConfigure(serial: number, width: number, height: number): void;
  sendClosed(): void;
}

/** A panel, launcher, notification or wallpaper: a window that is placed by its anchors. */
export class LayerWindow extends ShellWindow implements LayerMember {
  /** Whether the client has been told a size since its initial commit. */
  configuredSize: Size | null = null;
  private allotment: Allotment | null = null;
  private arranged: { state: LayerState; mapped: boolean } | null = null;
  private chosenMonitor: number | null = null;
  /** The surface's size, and what was asked for when the client drew it. A newer wish waits for its buffer. */
  private drawn: { size: Size; asked: Size } | null = null;
  private wasShownWithoutKeys = false;
  /** Where its X window was when we last asked for it to be put right. */
  private corrected: Rect | null = null;

  constructor(
    context: Context,
    surface: Surface,
    public state: LayerState,
    private readonly layers: Layers,
    private readonly frontEnd: LayerFrontEnd,
  ) {
    super(context, surface);
  }

  get toplevelXid(): number {
    return this.window?.main.xid ?? 0;
  }

  get hasMonitor(): boolean {
    return (this.frontEnd.output ?? this.chosenMonitor) !== null;
  }

  override get coversPanels(): boolean {
    return true;
  }

  protected get traits(): WindowTraits {
    return traitsOf(this.state, this.context.screen, this.allotment?.underFullscreen ?? false);
  }

  /** A launcher wants the keys at once. A panel would be rude to take them, and the low layers may not keep them. */
  private keyboardClaim(): KeyboardClaim | null {
    const { keyboard, layer } = this.state;
    this.wasShownWithoutKeys ||= keyboard === Interactivity.none;
    if (keyboard === Interactivity.none || !this.window?.visible) return null;
    if (layer < Layer.top) return 'onClick';
    if (keyboard === Interactivity.exclusive) return layer === Layer.top ? 'exclusive' : 'exclusiveOverlay';
    return reservedEdgeOf(this.state) || this.wasShownWithoutKeys ? 'onClick' : 'atOnce';
  }

  override committed(offset: Point): void {
    super.committed(offset);
    const { state, mapped, arranged } = this;
    const { size } = this.surface;
    if (!size || !this.drawn || !sameSize(size, this.drawn.size))
      this.drawn = size && { size, asked: state.size };
    if (!this.window || (mapped === arranged?.mapped && isDeepStrictEqual(state, arranged.state))) return;
    this.arranged = { state, mapped };
    this.layers.add(this);
  }

  findMonitor(): Monitor | undefined {
    const { output } = this.frontEnd;
    const id = output?.details.id ?? this.chosenMonitor;
    const monitor = this.context.screen.monitors.find((candidate) => candidate.id === id);
    if (monitor ?? output) return monitor;
    this.chosenMonitor = this.layers.activeMonitor.id;
    return this.layers.activeMonitor;
  }

  allot(allotment: Allotment): void {
    this.context.scales.settle(this.surface, allotment.monitor);
    const { scale } = this;
    const { size: asked } = this.state;
    const strutChanged = !isDeepStrictEqual(allotment.strut, this.allotment?.strut ?? null);
    this.allotment = allotment;
    if (!isDeepStrictEqual(this.traits, this.window?.main.traits)) this.replaceWindow();
    else if (strutChanged) this.window?.describe({ strut: allotment.strut });
    const side = (name: keyof Size): number =>
      asked[name] || Math.max(1, Math.ceil(allotment.bounds[name] / scale));
    const size = { width: side('width'), height: side('height') };
    if (!this.configuredSize || !sameSize(size, this.configuredSize)) {
      this.configuredSize = size;
      this.frontEnd.sendConfigure(
        this.nextConfigure(() => this.drawnFor(asked)),
        size.width,
        size.height,
      );
    }
    this.window?.frames.treeChanged();
  }

  close(): void {
    if (!this.alive) return;
    this.destroy();
    this.frontEnd.sendClosed();
  }

  closeRequested(): void {
    this.close();
  }

  override destroyedByOthers(killed: boolean): void {
    super.destroyedByOthers(killed);
    this.close();
  }

  layOut(tree: Tree): Layout | null {
    const { window, allotment, surface } = this;
    if (!window || !allotment || !surface.size) return null;
    const geometry = rectOfSize(surface.size);
    const { scale } = this;
    const area = this.trimmed(pixelAreaOf(geometry, scale), allotment.bounds);
    const asked = pixelAreaOf(rectOfSize(this.drawn?.asked ?? surface.size), scale);
    const wanted = anchoredIn(allotment.bounds, this.state.anchor, area, asked);
    const { managed } = window.main.traits;
    const { x, y } = (managed && window.status?.area) || wanted;
    this.moveCorner({ x, y });
    return {
      area,
      position: { x, y },
      requests: managed ? this.requestsFor(window, wanted) : undefined,
      shape: this.shapeAt({ ...area, x, y }, allotment.monitor.area),
      properties: managed
        ? { WM_NORMAL_HINTS: normalHintsOf({ least: area, most: area }, [0, 0, 0, 0], 1, 'user') }
        : {},
      protrusions: protrusionsOf(tree, geometry),
      keyboard: this.keyboardClaim(),
      takesInputWhereCut: true,
    };
  }

  protected begin(window: SurfaceWindow): void {
    const { namespace } = this.frontEnd;
    window.describe({
      title: namespace,
      appId: namespace,
      decorated: false,
      strut: this.allotment?.strut ?? null,
    });
  }

  protected override unmap(): void {
    super.unmap();
    this.configuredSize = this.allotment = this.arranged = this.chosenMonitor = null;
    this.wasShownWithoutKeys = false;
    this.layers.remove(this);
  }

  /** A window manager that starts or ends may lose a request, so one is repeated whenever the window is newly wrong. */
  private requestsFor({ main, status }: SurfaceWindow, wanted: Rect): RenderWindowRequests {
    const requests = main.placeAt(wanted);
    const wrong = status && !sameRect(status.area, wanted) ? status.area : null;
    const isNews = wrong && !(this.corrected && sameRect(wrong, this.corrected));
    this.corrected = wrong;
    const { x, y, width, height } = wanted;
    return isNews ? { moveTo: { x, y }, resizeTo: { width, height } } : requests;
  }

  /** What slides out of its own monitor must not show on the next. */
  private shapeAt(rootArea: Rect, own: Rect): Region | null {
    const outside = subtract(regionOf(rootArea), regionOf(own));
    const intrudes = this.context.screen.monitors.some(
      ({ area }) => intersect(outside, regionOf(area)).length > 0,
    );
    return intrudes ? inWindow(regionOf(own), rootArea) : null;
  }

  private drawnFor(asked: Size): void {
    this.drawn &&= { ...this.drawn, asked };
    this.window?.frames.treeChanged();
  }

  /** At a fractional scale, a stretched side may come out a pixel too long, which would reach the next monitor. */
  private trimmed(area: Rect, bounds: Rect): Rect {
    const slack = Math.ceil(this.scale);
    const side = (name: keyof Size): number =>
      this.state.size[name] === 0 && bounds[name] > 0 && area[name] - bounds[name] <= slack
        ? Math.min(area[name], bounds[name])
        : area[name];
    return { ...area, width: side('width'), height: side('height') };
  }

  /** An X window's traits are fixed for its life. */
  private replaceWindow(): void {
    this.dismissPopups();
    this.window?.destroy();
    this.begin((this.window = new SurfaceWindow(this.context, this.surface, this.traits, this)));
  }
}
