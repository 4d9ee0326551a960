// Where layer surfaces go on one monitor. Areas are in pixels on the root window.
import { clamp, intersectRects, isEmpty, rect, type Rect, type Size } from '#shared/geometry/rect';
import { Edge, type Strut } from '#shared/messages/windows';
import { edges, reservedEdgeOf, type LayerState } from './layer-state';

export interface Tenant {
  readonly state: LayerState;
  /** Only a mapped surface keeps others away. */
  readonly mapped: boolean;
}

export interface Slot {
  /** What the surface is anchored in, with its margins taken off. */
  readonly bounds: Rect;
  /** The edge that it reserves, and what it leaves of the monitor. */
  readonly reserved: { readonly edge: Edge; readonly rest: Rect } | null;
}

/** The depth may be negative, and what is left is never less than nothing. */
function inset({ x, y, width, height }: Rect, edge: Edge, depth: number): Rect {
  const across = edge === Edge.left || edge === Edge.right;
  const cut = Math.min(depth, across ? width : height);
  return across
    ? rect(edge === Edge.left ? x + cut : x, y, width - cut, height)
    : rect(x, edge === Edge.top ? y + cut : y, width, height - cut);
}

/** What X's panels leave of a monitor. A strut that crosses all of it is meant for the monitor behind. */
export function withoutStruts(monitor: Rect, struts: readonly Strut[]): Rect {
  return struts.reduce((usable, { edge, area }) => {
    const part = intersectRects(area, usable);
    const rest = inset(usable, edge, edge === Edge.left || edge === Edge.right ? part.width : part.height);
    return isEmpty(part) || isEmpty(rest) ? usable : rest;
  }, monitor);
}

/** Those that reserve an edge go first, from the highest layer down, and the others share what is left. */
export function arrange<T extends Tenant>(
  tenants: readonly T[],
  monitor: Rect,
  usable: Rect,
  scale: number,
): Map<T, Slot> {
  const inPixels = (units: number): number => clamp(Math.round(units * scale), -0x3fff, 0x3fff);
  const rank = ({ state, mapped }: T): number => (mapped && reservedEdgeOf(state) ? 1 + state.layer : 0);
  const slots = new Map<T, Slot>();
  for (const tenant of tenants.toSorted((a, b) => rank(b) - rank(a))) {
    const { anchor, margins, exclusiveZone } = tenant.state;
    const bounds = edges
      .filter((edge) => anchor & edge)
      .reduce(
        (area, edge) => inset(area, edge, inPixels(margins[edge])),
        exclusiveZone < 0 ? monitor : usable,
      );
    const edge = tenant.mapped ? reservedEdgeOf(tenant.state) : null;
    if (edge) usable = inset(usable, edge, Math.max(0, inPixels(exclusiveZone + margins[edge])));
    slots.set(tenant, { bounds, reserved: edge && { edge, rest: usable } });
  }
  return slots;
}

/**
 * Against the one edge that it is anchored to on an axis, or else in the middle. One that is smaller than it `asked`
 * to be keeps the corner of that size, except between two anchors, where the protocol centres it.
 */
export function anchoredIn(bounds: Rect, anchor: number, size: Size, asked: Size): Rect {
  const offset = (side: keyof Size, near: Edge, far: Edge): number => {
    if (anchor & near) return anchor & far ? Math.floor((bounds[side] - size[side]) / 2) : 0;
    const room = bounds[side] - Math.max(size[side], asked[side]);
    return anchor & far ? room : Math.floor(room / 2);
  };
  const x = bounds.x + offset('width', Edge.left, Edge.right);
  const y = bounds.y + offset('height', Edge.top, Edge.bottom);
  return rect(x, y, size.width, size.height);
}

/** EWMH measures struts from the root window's edges, so there is none where another monitor lies in between. */
export function strutFor(
  { reserved }: Slot,
  monitor: Rect,
  others: readonly Rect[],
  root: Size,
): Strut | null {
  if (!reserved) return null;
  const { edge, rest } = reserved;
  const [right, bottom] = [rest.x + rest.width, rest.y + rest.height];
  const area = {
    [Edge.top]: rect(monitor.x, 0, monitor.width, rest.y),
    [Edge.bottom]: rect(monitor.x, bottom, monitor.width, root.height - bottom),
    [Edge.left]: rect(0, monitor.y, rest.x, monitor.height),
    [Edge.right]: rect(right, monitor.y, root.width - right, monitor.height),
  }[edge];
  const isInTheWay = (other: Rect): boolean =>
    isEmpty(intersectRects(other, monitor)) && !isEmpty(intersectRects(other, area));
  return isEmpty(area) || others.some(isInTheWay) ? null : { edge, area };
}
