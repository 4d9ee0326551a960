import {
  ZwlrLayerShellV1Layer as Layer,
  ZwlrLayerSurfaceV1KeyboardInteractivity as Interactivity,
} from '#protocols/wlr-layer-shell-v1';
import type { Size } from '#shared/geometry/rect';
import { Edge } from '#shared/messages/windows';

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
