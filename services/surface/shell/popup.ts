import {
  boundRects,
  growRect,
  intersectRects,
  moveRect,
  rect,
  sameRect,
  sameSize,
  scaleRect,
  type Rect,
} from '#shared/geometry/rect';
import type { UserAction } from '#shared/messages/interaction';
import type { WindowStatus, WindowTraits } from '#shared/messages/windows';
import { LimitError } from '#shared/wayland/protocol-error';
import { Quota } from '#shared/wayland/quota';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { limits } from '../limits';
import { protrusionsOf } from '../window/window-regions';
import type { Layout, SurfaceWindow } from '../window/surface-window';
import { pixelAreaOf, type Tree } from '../scene/tree';
import { popupTraits } from '../window/traits';
import { frameExtentsOf, marginsBetween } from './size-hints';
import type { PopupGrabs } from './popup-grabs';
import { placePopup, type Positioner } from './positioner';
import { ShellWindow } from './shell-window';

const quota = new Quota(limits.popups, 'popups');

/** A shell protocol's way to tell the client. */
export interface PopupFrontEnd {
  /** `place` is relative to the parent's window geometry. `token` is that of a `reposition`. */
  configurePopup(place: Rect, serial: number, token: number | null): void;
  dismissed(): void;
}

/** A menu or a tooltip: an unmanaged X window that follows its parent. */
export class Popup extends ShellWindow {
  grabAction: UserAction | null = null;
  dismissed = false;
  private readonly depth: number;
  /** As last configured, and as the client last drew it. */
  private offeredPlace: Rect | null = null;
  private place: Rect | null = null;
  private readonly stopFollowingFocus: (() => void) | null = null;

  constructor(
    context: Context,
    surface: Surface,
    public parent: ShellWindow | null,
    private positioner: Positioner,
    private readonly grabs: PopupGrabs,
    private readonly frontEnd: PopupFrontEnd,
  ) {
    const depth = parent instanceof Popup ? parent.depth + 1 : 1;
    if (depth > limits.popupDepth) throw new LimitError(`popups nested more than ${limits.popupDepth} deep`);
    quota.charge(surface.client, 1);
    super(context, surface);
    this.depth = depth;
    if (parent) this.adoptBy(parent);
    if (surface.client.slot.confined)
      this.stopFollowingFocus = context.windowChanged.listen((window) => {
        if (window.surface.client === surface.client && window.main.traits.managed)
          this.window?.frames.treeChanged();
      });
  }

  get toplevelXid(): number {
    return this.parent?.toplevelXid ?? 0;
  }

  override get coversPanels(): boolean {
    return this.parent?.coversPanels ?? false;
  }

  protected get traits(): WindowTraits {
    return popupTraits;
  }

  /** It may have been made without a parent. */
  adoptBy(parent: ShellWindow): void {
    this.parent = parent;
    if (!this.alive) return;
    parent.popups.push(this);
    this.context.scales.settle(this.surface, parent.surface);
  }

  reposition(positioner: Positioner, token: number): void {
    this.positioner = positioner;
    if (this.window) this.configure(this.findPlace(), token);
  }

  parentMoved(): void {
    const place = this.positioner.reactive && this.offeredPlace && this.findPlace();
    if (place && this.offeredPlace && !sameRect(place, this.offeredPlace)) this.configure(place, null);
    this.window?.frames.treeChanged();
  }

  /** Its children go first, as the client must destroy them. */
  dismiss(): void {
    if (this.dismissed) return;
    this.dismissed = true;
    this.destroy();
    this.frontEnd.dismissed();
  }

  statusChanged({ visible }: WindowStatus): void {
    if (visible) this.grabs.shown(this);
  }

  windowReplaced(): void {
    if (this.grabAction || this.context.actor.isAbsent('window-manager-bridge')) this.dismiss();
  }

  override destroyedByOthers(killed: boolean): void {
    super.destroyedByOthers(killed);
    this.dismiss();
  }

  layOut(tree: Tree): Layout | null {
    const { parent, window } = this;
    const place = this.place ?? this.offeredPlace;
    if (!parent?.rootCorner || !place || !window) return null;
    const { scale } = this;
    const geometry = this.geometryOf(tree);
    const shown = window.blends ? tree.bounds : protrusionsOf(tree, geometry).reduce(boundRects, geometry);
    // A menu's edge is often drawn as part of its shadow, and a white one would have none on a white page.
    const outlined = !window.blends && !sameRect(shown, tree.bounds);
    const cut = pixelAreaOf(shown, scale);
    const area = outlined
      ? boundRects(cut, intersectRects(growRect(cut, 1), pixelAreaOf(tree.bounds, scale)))
      : cut;
    const margins = marginsBetween(pixelAreaOf(geometry, scale), area);
    const { x, y } = moveRect(scaleRect(place, scale), parent.rootCorner.x, parent.rootCorner.y);
    this.moveCorner({ x, y });
    const position = { x: x - margins[0], y: y - margins[2] };
    return {
      area,
      position,
      outlined,
      // It could otherwise cover the screen, and take every click. Input decides whether a grab may last.
      ignoresInput: !this.grabAction && this.isSidelined,
      toplevel: this.toplevelXid,
      properties: window.blends ? frameExtentsOf(margins) : {},
    };
  }

  override destroy(): void {
    if (this.alive) quota.charge(this.surface.client, -1);
    super.destroy();
    this.stopFollowingFocus?.();
    const siblings = this.parent?.popups ?? [];
    if (siblings.includes(this)) siblings.splice(siblings.indexOf(this), 1);
  }

  protected begin(window: SurfaceWindow): void {
    const parentWindow = this.parent?.window;
    if (!parentWindow) return this.dismiss();
    window.describe({ parent: parentWindow.main.id });
    this.configure(this.findPlace(), null);
  }

  protected override unmap(): void {
    super.unmap();
    this.grabs.remove(this);
    this.place = this.offeredPlace = this.grabAction = null;
  }

  private configure(place: Rect, token: number | null): void {
    // The first place counts even if the client draws without acknowledging it.
    this.place ??= this.mapped ? this.offeredPlace : null;
    this.offeredPlace = place;
    this.frontEnd.configurePopup(
      place,
      this.nextConfigure(
        () => (this.place = place),
        () => this.acknowledged(place),
      ),
      token,
    );
  }

  /** A move alone needs no new buffer, so no commit may follow. */
  private acknowledged(place: Rect): void {
    if (!this.place || !sameSize(place, this.place)) return;
    this.place = place;
    this.window?.frames.treeChanged();
  }

  /** Within the work area of the monitor that the anchor is on. */
  private findPlace(): Rect {
    const corner = this.parent?.rootCorner;
    if (!corner) return placePopup(this.positioner, null);
    const { screen } = this.context;
    const anchor = moveRect(pixelAreaOf(this.positioner.anchorRect, this.scale), corner.x, corner.y);
    const monitor = screen.monitorAt(anchor);
    const room = moveRect(this.coversPanels ? monitor.area : monitor.workArea, -corner.x, -corner.y);
    const left = Math.ceil(room.x / this.scale);
    const top = Math.ceil(room.y / this.scale);
    const right = Math.floor((room.x + room.width) / this.scale);
    const bottom = Math.floor((room.y + room.height) / this.scale);
    return placePopup(this.positioner, rect(left, top, right - left, bottom - top));
  }
}
