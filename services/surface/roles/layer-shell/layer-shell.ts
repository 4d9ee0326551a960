import {
  ZwlrLayerShellV1,
  ZwlrLayerShellV1Error,
  ZwlrLayerSurfaceV1,
  ZwlrLayerSurfaceV1Error as SurfaceError,
} from '#protocols/wlr-layer-shell-v1';
import type { Point } from '#shared/geometry/rect';
import { allEdges, Edge } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Role } from '../../core/role';
import type { Surface } from '../../core/surface';
import type { Output } from '../../outputs/output';
import type { Shell } from '../../shell/shell';
import type { PopupResource } from '../xdg-shell/xdg-popup';
import {
  edges,
  horizontalEdges,
  initialState,
  Interactivity,
  Layer,
  verticalEdges,
  type LayerState,
} from './layer-state';
import { LayerWindow, type LayerFrontEnd } from './layer-window';
import { Layers } from './layers';

const onDemandSince = 4;

function checkLayer(layer: number, blamed: Ref): void {
  if (!(layer in Layer))
    throw new ProtocolError(blamed, ZwlrLayerShellV1Error.invalidLayer, `there is no layer ${layer}`);
}

class LayerSurface extends ZwlrLayerSurfaceV1 implements Role, LayerFrontEnd {
  readonly roleName = ZwlrLayerSurfaceV1.interfaceName;
  private readonly window: LayerWindow;
  private pending: LayerState;

  constructor(
    id: NewId,
    private readonly shell: LayerShell,
    private readonly surface: Surface,
    readonly output: Output | null,
    layer: Layer,
    readonly namespace: string,
  ) {
    super(id);
    this.pending = initialState(layer);
    this.window = new LayerWindow(shell.context, surface, this.pending, shell.layers, this);
    surface.takeRole(this);
    shell.layers.countUser(1);
  }

  setSize(width: number, height: number): void {
    if (Math.max(width, height) > 0x7fffffff)
      throw this.error(SurfaceError.invalidSize, `invalid size of ${width}x${height}`);
    this.change({ size: { width, height } });
  }

  setAnchor(anchor: number): void {
    if (anchor > allEdges) throw this.error(SurfaceError.invalidAnchor, `invalid anchor ${anchor}`);
    this.change({ anchor });
  }

  setExclusiveZone(exclusiveZone: number): void {
    this.change({ exclusiveZone });
  }

  setExclusiveEdge(exclusiveEdge: number): void {
    if (exclusiveEdge !== 0 && !edges.includes(exclusiveEdge))
      throw this.error(SurfaceError.invalidExclusiveEdge, `${exclusiveEdge} is not one edge`);
    this.change({ exclusiveEdge });
  }

  setMargin(top: number, right: number, bottom: number, left: number): void {
    this.change({
      margins: { [Edge.top]: top, [Edge.right]: right, [Edge.bottom]: bottom, [Edge.left]: left },
    });
  }

  /** It was a boolean before there were three kinds. */
  setKeyboardInteractivity(value: number): void {
    const keyboard = this.version < onDemandSince ? Math.min(value, 1) : value;
    if (!(keyboard in Interactivity))
      throw this.error(SurfaceError.invalidKeyboardInteractivity, `invalid keyboard interactivity ${value}`);
    this.change({ keyboard });
  }

  setLayer(layer: number): void {
    checkLayer(layer, this.shell.alive ? this.shell : this);
    this.change({ layer });
  }

  getPopup({ window: popup }: PopupResource): void {
    if (popup.parent) throw this.error(SurfaceError.invalidSurfaceState, 'the popup already has a parent');
    popup.adoptBy(this.window);
  }

  ackConfigure(serial: number): void {
    if (!this.window.acknowledge(serial))
      throw this.error(
        SurfaceError.invalidSurfaceState,
        `no configure with the serial ${serial} awaits an answer`,
      );
  }

  checkCommit(): void {
    const { size, anchor, exclusiveEdge } = this.pending;
    const stretches = (both: number): boolean => (anchor & both) === both;
    if ((size.width === 0 && !stretches(horizontalEdges)) || (size.height === 0 && !stretches(verticalEdges)))
      throw this.error(SurfaceError.invalidSize, 'a side of 0 needs anchors at both its ends');
    if ((anchor & exclusiveEdge) !== exclusiveEdge)
      throw this.error(SurfaceError.invalidExclusiveEdge, 'it is not anchored to its exclusive edge');
  }

  committed(offset: Point): void {
    this.window.committed(offset);
  }

  surfaceDestroyed(): void {
    this.window.destroy();
  }

  protected override cleanUp(): void {
    this.window.destroy();
    if (this.surface.role === this) this.surface.role = null;
    this.shell.layers.countUser(-1);
  }

  private change(changes: Partial<LayerState>): void {
    const state = (this.pending = { ...this.pending, ...changes });
    this.surface.pending.setState('layer surface', () => (this.window.state = state));
  }

  private error(code: SurfaceError, reason: string): ProtocolError {
    return new ProtocolError(this, code, reason);
  }
}

class LayerShell extends ZwlrLayerShellV1 {
  constructor(
    id: NewId,
    readonly context: Shell['context'],
    readonly layers: Layers,
  ) {
    super(id);
    layers.countUser(1);
  }

  getLayerSurface(
    id: NewId,
    surface: Surface,
    output: Output | null,
    layer: number,
    namespace: string,
  ): LayerSurface {
    surface.checkRole(ZwlrLayerSurfaceV1.interfaceName, this, ZwlrLayerShellV1Error.role);
    checkLayer(layer, this);
    if (surface.hasBuffer)
      throw new ProtocolError(
        this,
        ZwlrLayerShellV1Error.alreadyConstructed,
        `wl_surface@${surface.wireId} already has a buffer`,
      );
    return new LayerSurface(id, this, surface, output, layer, namespace);
  }

  protected override cleanUp(): void {
    this.layers.countUser(-1);
  }
}

export function offerLayerShell({ context }: Shell): void {
  let layers: Layers | undefined;
  context.host.offer(LayerShell, (id) => new LayerShell(id, context, (layers ??= new Layers(context))));
}
