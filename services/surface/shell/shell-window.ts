import { intersectRects, isEmpty, sameRect, type Point, type Rect } from '#shared/geometry/rect';
import type { WindowTraits } from '#shared/messages/windows';
import { Addon } from '#shared/wayland/addon';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { limits } from '../limits';
import { Signal } from '#shared/signal';
import { SurfaceWindow, type Layout, type WindowOwner } from '../window/surface-window';
import type { Tree } from '../scene/tree';
import type { Popup } from './popup';

/** The window role, of whichever shell, that each surface has. */
export const shellWindows = new Addon<Surface, ShellWindow>();

interface ConfigureEffects {
  readonly onAcknowledge?: () => void;
  readonly onCommit: () => void;
}

/** What toplevels, popups and layer surfaces share: mapping, window geometry, the configure sequence, and child popups. */
export abstract class ShellWindow implements WindowOwner {
  /** Oldest first. */
  readonly popups: Popup[] = [];
  readonly unmapped = new Signal();
  readonly destroyed = new Signal();
  /** From the initial commit until the surface is unmapped. */
  window: SurfaceWindow | null = null;
  mapped = false;
  /** Where the corner of the window geometry is on the root window, once that is known. */
  rootCorner: Point | null = null;
  requestedGeometry: Rect | null = null;
  /** Possibly not committed yet. */
  private latestGeometry: Rect | null = null;
  protected alive = true;
  private configures: { readonly serial: number; effects: ConfigureEffects | null }[] = [];

  constructor(
    readonly context: Context,
    readonly surface: Surface,
  ) {
    shellWindows.set(surface, this);
  }

  /** The X window that takes the keyboard focus for this one. */
  abstract get toplevelXid(): number;
  protected abstract get traits(): WindowTraits;
  abstract layOut(tree: Tree): Layout | null;
  /** The initial commit has come, and `window` exists. */
  protected abstract begin(window: SurfaceWindow): void;
  /** A commit has moved the surface by `wl_surface.offset`. */
  protected shift?(offset: Point): void;

  get scale(): number {
    return this.context.scales.of(this.surface);
  }

  /** Whether it and its popups may lie over the desktop's panels. */
  get coversPanels(): boolean {
    return this.window?.status?.fullscreen === true;
  }

  /** Whether its client is confined, and the user is working elsewhere. */
  protected get isSidelined(): boolean {
    return this.surface.client.slot.confined && !this.context.hasFocus(this.surface.clientId);
  }

  setGeometry(geometry: Rect): void {
    if (this.latestGeometry && sameRect(geometry, this.latestGeometry)) return;
    this.latestGeometry = geometry;
    this.surface.pending.setState('window geometry', () => (this.requestedGeometry = geometry));
  }

  /** Returns false for a serial that was not sent, or is already used up. */
  acknowledge(serial: number): boolean {
    const index = this.configures.findIndex((configure) => configure.serial === serial);
    if (index < 0) return false;
    const configure = this.configures.splice(0, index + 1)[index];
    configure.effects?.onAcknowledge?.();
    this.surface.pending.setState('acknowledged configure', () => configure.effects?.onCommit());
    return true;
  }

  /** Some clients attach a buffer without waiting for a configure. They get their window too. */
  committed(offset: Point): void {
    const hasContent = this.surface.size !== null;
    if (this.mapped && !hasContent) return this.unmap();
    this.beginOnce();
    this.mapped = hasContent && this.window !== null;
    this.shift?.(offset);
  }

  beginOnce(): void {
    if (this.window || !this.alive || !this.surface.alive) return;
    this.begin((this.window = new SurfaceWindow(this.context, this.surface, this.traits, this)));
  }

  destroyedByOthers(killed: boolean): void {
    if (killed) this.context.host.disconnect(this.surface.clientId, 'its window was killed');
  }

  destroy(): void {
    this.unmap();
    this.alive = false;
    if (shellWindows.of(this.surface) === this) shellWindows.delete(this.surface);
    this.destroyed.emit();
  }

  protected unmap(): void {
    this.dismissPopups();
    this.window?.destroy();
    this.window = this.rootCorner = this.requestedGeometry = this.latestGeometry = null;
    this.mapped = false;
    // The client may still acknowledge these, but they describe a window that has gone.
    for (const configure of this.configures) configure.effects = null;
    this.unmapped.emit();
  }

  protected dismissPopups(): void {
    for (const popup of this.popups.toReversed()) popup.dismiss();
  }

  /** A serial for a configure. `onCommit` runs if a commit answers this very one. */
  protected nextConfigure(onCommit: () => void, onAcknowledge?: () => void): number {
    const serial = this.context.host.nextSerial();
    if (
      this.configures.push({ serial, effects: { onCommit, onAcknowledge } }) > limits.unacknowledgedConfigures
    )
      this.configures.shift();
    return serial;
  }

  protected geometryOf({ bounds }: Tree): Rect {
    const geometry = this.requestedGeometry && intersectRects(this.requestedGeometry, bounds);
    return geometry && !isEmpty(geometry) ? geometry : bounds;
  }

  protected moveCorner(corner: Point | null): void {
    if (corner?.x === this.rootCorner?.x && corner?.y === this.rootCorner?.y) return;
    this.rootCorner = corner;
    for (const popup of this.popups) popup.parentMoved();
  }
}
