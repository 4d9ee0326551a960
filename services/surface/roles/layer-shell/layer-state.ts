import {
  ZwlrLayerShellV1Layer as Layer,
  ZwlrLayerSurfaceV1KeyboardInteractivity as Interactivity,
} from '#protocols/wlr-layer-shell-v1';
import type { Size } from '#shared/geometry/rect';
import { Edge, type WindowTraits } from '#shared/messages/windows';
import type { ScreenState } from '../../outputs/screen-state';
import { desktopTraits, dockTraits, overlayTraits } from '../../window/traits';

export { Interactivity, Layer };

/** A layer surface's double-buffered state, in surface units. */
export interface LayerState {
  readonly layer: Layer;
  /** A side of 0 is stretched between its anchors. */
  readonly size: Size;
  /** A mask of `Edge`s. */
  readonly anchor: number;
  readonly margins: Readonly<Record<Edge, number>>;
  readonly exclusiveZone: number;
  /** 0 leaves it to the anchors. */
  readonly exclusiveEdge: number;
  readonly keyboard: Interactivity;
}

export const horizontalEdges = Edge.left | Edge.right;
export const verticalEdges = Edge.top | Edge.bottom;
export const edges = [Edge.top, Edge.bottom, Edge.left, Edge.right];

export function initialState(layer: Layer): LayerState {
  return {
    layer,
    size: { width: 0, height: 0 },
    anchor: 0,
    margins: { [Edge.top]: 0, [Edge.bottom]: 0, [Edge.left]: 0, [Edge.right]: 0 },
    exclusiveZone: 0,
    exclusiveEdge: 0,
    keyboard: Interactivity.none,
  };
}

/** The edge that it keeps others away from: the one that it is anchored to, alone or with both its neighbours. */
export function reservedEdgeOf({ anchor, exclusiveZone, exclusiveEdge }: LayerState): Edge | null {
  const neighboursOf = (edge: number): number => (edge & verticalEdges ? horizontalEdges : verticalEdges);
  const isChosen = (edge: number): boolean =>
    exclusiveEdge ? edge === exclusiveEdge : anchor === edge || anchor === (edge | neighboursOf(edge));
  return exclusiveZone > 0 ? (edges.find(isChosen) ?? null) : null;
}

/**
 * The kind of X window that shows a layer surface. The window manager gets those that it can stack, or whose strut it
 * must see. We stack the others ourselves: at the very top, or at the very bottom.
 */
export function traitsOf(state: LayerState, screen: ScreenState, underFullscreen: boolean): WindowTraits {
  const { layer, keyboard } = state;
  const edge = reservedEdgeOf(state);
  const isHigh = layer === Layer.top || layer === Layer.overlay;
  const dock: WindowTraits = { ...dockTraits, layer: isHigh ? 'top' : 'bottom' };
  // One that has no layers, such as i3, stretches every dock along the top or the bottom, and makes room for it.
  const stacks = screen.supports('_NET_WM_STATE_ABOVE');
  if (screen.supports('_NET_WM_WINDOW_TYPE_DOCK')) {
    if (stacks ? edge : edge === Edge.top || edge === Edge.bottom) return dock;
    if (stacks && (layer === Layer.bottom || (layer === Layer.top && keyboard === Interactivity.none)))
      return dock;
  }
  if (layer === Layer.background)
    return screen.supports('_NET_WM_WINDOW_TYPE_DESKTOP')
      ? desktopTraits
      : { ...desktopTraits, managed: false, rank: layer };
  const yields = layer === Layer.top && keyboard === Interactivity.none && underFullscreen;
  return { ...overlayTraits, rank: layer, layer: isHigh && !yields ? 'top' : 'bottom' };
}
