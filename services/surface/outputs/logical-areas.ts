import { rect, type Rect } from '#shared/geometry/rect';

export interface ScaledArea {
  /** On the root window. */
  readonly area: Rect;
  readonly scale: number;
}

/**
 * Where a monitor is in the space that clients see. Each stretch between two monitors' edges shrinks by the least scale
 * along it. So the monitors keep their order and never overlap, and those in a row or a column still touch.
 */
export function logicalAreaOf({ area, scale }: ScaledArea, all: readonly ScaledArea[]): Rect {
  const along = (axis: 'x' | 'y', side: 'width' | 'height'): [start: number, length: number] => {
    const spans = all.map(({ area, scale }) => ({ from: area[axis], to: area[axis] + area[side], scale }));
    const edges = [0, ...spans.flatMap(({ from, to }) => [from, to])].sort((a, b) => a - b);
    const shrunk = (from: number, to: number): number => {
      const covering = spans.filter((span) => span.from <= from && to <= span.to);
      return (to - from) / Math.min(...(covering.length > 0 ? covering : spans).map((span) => span.scale));
    };
    const fromFirstEdge = (place: number): number =>
      edges.reduce((sum, edge, at) => (at > 0 && edge <= place ? sum + shrunk(edges[at - 1], edge) : sum), 0);
    const logical = (place: number): number => Math.round(fromFirstEdge(place) - fromFirstEdge(0));
    const start = logical(area[axis]);
    return [start, Math.min(Math.round(area[side] / scale), logical(area[axis] + area[side]) - start)];
  };
  const [[x, width], [y, height]] = [along('x', 'width'), along('y', 'height')];
  return rect(x, y, width, height);
}
