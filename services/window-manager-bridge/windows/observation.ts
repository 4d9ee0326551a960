import { rect, sameSize, type Rect } from '#shared/geometry/rect';
import type { Monitor } from '#shared/messages/screen';
import {
  allEdges,
  Edge,
  userStates,
  type Arrangement,
  type WindowMode,
  type WindowStatus,
} from '#shared/messages/windows';
import { getWords } from '#shared/x/properties';
import type { WindowHandle } from './window-handle';
import { allDesktops, IcccmState } from './window-properties';

/** `_GTK_EDGE_CONSTRAINTS` has a "tiled" and a "resizable" bit for each of these in turn. */
const constraintEdges = [Edge.top, Edge.right, Edge.bottom, Edge.left];
const tiledBit = 1;
const resizableBit = 2;

/** A window as X shows it at one moment, which may be in the middle of a change. */
export interface Observation extends WindowMode {
  readonly area: Rect;
  readonly frame: WindowStatus['frame'];
  readonly tiledEdges: number;
  readonly constrainedEdges: number;
  readonly visible: boolean;
  readonly minimized: boolean;
  readonly arrangement: Arrangement;
  /** Whether it has been put on the screen, or the window manager has chosen to hide it. */
  readonly placed: boolean;
}

/** Null if the window has gone. */
export async function observe(
  { x, xid, atoms, screen }: WindowHandle,
  managed: boolean,
  listed: boolean,
): Promise<Observation | null> {
  const read = (property: number): Promise<number[]> | number[] =>
    managed ? getWords(x, xid, property) : [];
  const [
    size,
    corner,
    attributes,
    states,
    [wmState],
    [constraints],
    [floatsInI3],
    [workspace = null],
    extents,
  ] = await Promise.all([
    x.getGeometry(xid),
    x.translateCoordinates(xid, x.root, { x: 0, y: 0 }),
    x.getWindowState(xid),
    read(atoms._NET_WM_STATE),
    read(atoms.WM_STATE) as Promise<(number | undefined)[]>,
    read(atoms._GTK_EDGE_CONSTRAINTS),
    read(atoms.I3_FLOATING_WINDOW),
    read(atoms._NET_WM_DESKTOP) as Promise<(number | undefined)[]>,
    read(atoms._NET_FRAME_EXTENTS),
  ]);
  if (!size || !corner || !attributes) return null;
  const across = states.includes(atoms._NET_WM_STATE_MAXIMIZED_HORZ);
  const down = states.includes(atoms._NET_WM_STATE_MAXIMIZED_VERT);
  const fullscreen = states.includes(atoms._NET_WM_STATE_FULLSCREEN);
  const adopted = screen.windowManager !== null && wmState !== undefined;
  const putAway =
    adopted && (wmState !== (IcccmState.normal as number) || states.includes(atoms._NET_WM_STATE_HIDDEN));
  const edgesWith = (bit: number): number =>
    constraintEdges.reduce(
      (edges, edge, index) => (constraints & (bit << (2 * index)) ? edges | edge : edges),
      0,
    );
  // EWMH has no word for tiling, so each window manager has its own.
  const maximizedEdges = (across ? Edge.left | Edge.right : 0) | (down ? Edge.top | Edge.bottom : 0);
  const i3Edges = adopted && screen.windowManager?.name === 'i3' && !floatsInI3 ? allEdges : 0;
  const tiledEdges = maximizedEdges | edgesWith(tiledBit) | i3Edges;
  // Openbox gives no `WM_STATE` to a window that starts on another workspace.
  const elsewhere =
    listed && ![null, allDesktops, screen.windowManager?.currentWorkspace].includes(workspace);
  const [left = 0, right = 0, top = 0, bottom = 0] = extents;
  return {
    frame: [left, right, top, bottom],
    area: rect(corner.x, corner.y, size.width, size.height),
    maximized: across && down,
    fullscreen,
    tiledEdges: fullscreen || (across && down) ? 0 : tiledEdges,
    constrainedEdges: fullscreen ? allEdges : tiledEdges & ~edgesWith(resizableBit),
    visible: attributes.viewable && !putAway,
    // Some window managers also make the windows of other desktops iconic. EWMH's state tells the two apart.
    minimized:
      wmState === (IcccmState.iconic as number) &&
      (states.includes(atoms._NET_WM_STATE_HIDDEN) || !screen.supports('_NET_WM_STATE_HIDDEN')),
    arrangement: {
      workspace,
      states: userStates.filter(
        (name) => states.includes(atoms[name]) && !(across && down && name.includes('MAXIMIZED')),
      ),
    },
    placed: attributes.viewable || elsewhere || (adopted && wmState !== 0),
  };
}

export function sameMode(a: WindowMode, b: WindowMode): boolean {
  return a.maximized === b.maximized && a.fullscreen === b.fullscreen;
}

/** Window managers change size and state one after the other, in either order. This spots the moment between. */
export function looksHalfChanged(before: Observation, now: Observation, monitor: Monitor): boolean {
  if (now.fullscreen && sameSize(now.area, monitor.area)) return false;
  if (sameSize(before.area, now.area)) return !sameMode(before, now);
  if (!sameMode(before, now)) return false;
  const fills = ({ area }: Observation): boolean =>
    area.width >= 0.9 * monitor.workArea.width && area.height >= 0.9 * monitor.workArea.height;
  const lost = { width: before.area.width - now.area.width, height: before.area.height - now.area.height };
  const madeRoomForPanel = Math.min(lost.width, lost.height) === 0 && fills(now);
  return (now.maximized && !madeRoomForPanel) || now.fullscreen || (fills(now) && !fills(before));
}
