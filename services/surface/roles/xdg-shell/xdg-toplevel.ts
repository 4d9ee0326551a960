import { isDeepStrictEqual } from 'node:util';
import {
  XdgToplevel,
  XdgToplevelError,
  XdgToplevelResizeEdge,
  XdgToplevelState as State,
  XdgToplevelWmCapabilities as Capability,
} from '#protocols/xdg-shell';
import { sameSize } from '#shared/geometry/rect';
import { Edge } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import { capabilitiesOf, type WmCapabilities } from '../../shell/capabilities';
import type { Output } from '../../outputs/output';
import { noLimits, type SizeLimits } from '../../shell/size-hints';
import { Toplevel, type ToplevelFrontEnd } from '../../shell/toplevel';
import type { ToplevelConfiguration } from '../../shell/configure-sequence';
import { Signal } from '#shared/signal';
import type { RoleObject, XdgSurfaceResource } from './xdg-surface';

/** The wire's array of the values whose condition holds. */
export function listOf(entries: readonly (readonly [value: number, holds: unknown])[]): Uint32Array {
  return Uint32Array.from(entries.filter(([, holds]) => holds).map(([value]) => value));
}

export class ToplevelResource extends XdgToplevel implements RoleObject, ToplevelFrontEnd {
  readonly window: Toplevel;
  /** At the client's request. A listener may throw a protocol error. */
  readonly destroying = new Signal();
  private limits = noLimits;
  private toldCapabilities: WmCapabilities | null = null;

  constructor(
    id: NewId,
    private readonly xdgSurface: XdgSurfaceResource,
  ) {
    super(id);
    this.window = new Toplevel(xdgSurface.base.shell.context, xdgSurface.surface, this);
    this.window.unmapped.listen(() => {
      this.limits = noLimits;
      this.toldCapabilities = null;
    });
    this.tellCapabilities(capabilitiesOf(this.window.context.screen));
  }

  override destroy(): void {
    this.destroying.emit();
  }

  setParent(parent: ToplevelResource | null): void {
    if (parent?.window.descendsFrom(this.window))
      throw new ProtocolError(this, XdgToplevelError.invalidParent, 'it would be its own ancestor');
    this.window.setParent(parent?.window ?? null);
  }

  setTitle(title: string): void {
    this.window.describe({ title });
  }

  setAppId(appId: string): void {
    this.window.describe({ appId });
  }

  showWindowMenu(seat: Ref, serial: number, x: number, y: number): void {
    this.window.showWindowMenu({ seat, serial }, x, y);
  }

  move(seat: Ref, serial: number): void {
    this.window.beginMoveResize({ seat, serial }, 0);
  }

  resize(seat: Ref, serial: number, edges: number): void {
    if (!(edges in XdgToplevelResizeEdge))
      throw new ProtocolError(this, XdgToplevelError.invalidResizeEdge, `invalid edges ${edges}`);
    if (edges !== 0) this.window.beginMoveResize({ seat, serial }, edges);
  }

  setMaxSize(width: number, height: number): void {
    this.limit('most', width, height);
  }

  setMinSize(width: number, height: number): void {
    this.limit('least', width, height);
  }

  setMaximized(): void {
    this.window.requestMode({ maximized: true });
  }

  unsetMaximized(): void {
    this.window.requestMode({ maximized: false });
  }

  setFullscreen(output: Output | null): void {
    this.window.requestMode({ fullscreen: true, monitor: output?.details.id ?? null });
  }

  unsetFullscreen(): void {
    this.window.requestMode({ fullscreen: false, monitor: null });
  }

  setMinimized(): void {
    this.window.minimize();
  }

  checkCommit(): void {
    const { least, most } = this.limits;
    if ((most.width === 0 || least.width <= most.width) && (most.height === 0 || least.height <= most.height))
      return;
    const reason = `its minimum size, ${least.width}x${least.height}, exceeds its maximum, ${most.width}x${most.height}`;
    throw new ProtocolError(this, XdgToplevelError.invalidSize, reason);
  }

  configureToplevel(now: ToplevelConfiguration, before: ToplevelConfiguration | null, serial: number): void {
    if (!before || !sameSize(now.bounds, before.bounds))
      this.sendConfigureBounds(now.bounds.width, now.bounds.height);
    this.tellCapabilities(now.capabilities);
    const tiledEdges = this.version >= 2 ? now.tiledEdges : 0;
    const constrainedEdges = this.version >= 7 ? now.constrainedEdges : 0;
    const states = listOf([
      [State.maximized, now.maximized],
      [State.fullscreen, now.fullscreen],
      [State.resizing, now.resizing],
      [State.activated, now.activated],
      [State.tiledLeft, tiledEdges & Edge.left],
      [State.tiledRight, tiledEdges & Edge.right],
      [State.tiledTop, tiledEdges & Edge.top],
      [State.tiledBottom, tiledEdges & Edge.bottom],
      [State.suspended, now.suspended && this.version >= 6],
      [State.constrainedLeft, constrainedEdges & Edge.left],
      [State.constrainedRight, constrainedEdges & Edge.right],
      [State.constrainedTop, constrainedEdges & Edge.top],
      [State.constrainedBottom, constrainedEdges & Edge.bottom],
    ]);
    this.sendConfigure(now.size.width, now.size.height, states);
    this.xdgSurface.sendConfigure(serial);
  }

  close(): void {
    this.sendClose();
  }

  ping(onPong: () => void): void {
    this.xdgSurface.base.pings.ping(this, onPong);
  }

  protected override cleanUp(): void {
    this.window.destroy();
  }

  private tellCapabilities(capabilities: WmCapabilities): void {
    if (isDeepStrictEqual(capabilities, this.toldCapabilities)) return;
    const { maximize, fullscreen, minimize } = (this.toldCapabilities = capabilities);
    this.sendWmCapabilities(
      listOf([
        [Capability.windowMenu, true],
        [Capability.maximize, maximize],
        [Capability.fullscreen, fullscreen],
        [Capability.minimize, minimize],
      ]),
    );
  }

  private limit(which: keyof SizeLimits, width: number, height: number): void {
    if (width < 0 || height < 0)
      throw new ProtocolError(this, XdgToplevelError.invalidSize, `invalid size limit ${width}x${height}`);
    if (sameSize(this.limits[which], { width, height })) return;
    this.limits = { ...this.limits, [which]: { width, height } };
    this.window.setLimits(this.limits);
  }
}
