import { rectContains, type Point } from '#shared/geometry/rect';
import { xdndVersion } from '#shared/messages/drag';
import type { WindowScene } from '#shared/messages/window-scene';
import { none, type XConnection } from '#shared/x/connection';
import { frameOf } from '#shared/x/frames';
import { getWords } from '#shared/x/properties';
import type { XContext } from '../x/x-context';
import { oldestXdndVersion } from './xdnd';

/** An X program's window that takes drops. */
export interface AwareWindow {
  readonly window: number;
  /** Where its messages go: itself, or its proxy. */
  readonly mailbox: number;
  /** The highest that both sides speak. */
  readonly version: number;
}

export interface OurWindow {
  readonly window: number;
  /** Of the pointer, in the window. */
  readonly position: Point;
}

async function awareness({ x, atoms }: XContext, window: number): Promise<AwareWindow | null> {
  const first = async (of: number, property: number): Promise<number> =>
    (await getWords(x, of, property))[0] ?? none;
  const [proxy, ownVersion] = await Promise.all([
    first(window, atoms.XdndProxy),
    first(window, atoms.XdndAware),
  ]);
  // A proxy names itself too. One that doesn't is left over from a crash.
  const proxied = proxy !== none && (await first(proxy, atoms.XdndProxy)) === proxy;
  const version = Math.min(proxied ? await first(proxy, atoms.XdndAware) : ownVersion, xdndVersion);
  return version >= oldestXdndVersion ? { window, mailbox: proxied ? proxy : window, version } : null;
}

/** The child of the root at `point`, leaving out the one that holds `carried`. */
async function topmostBesides(x: XConnection, carried: number, point: Point): Promise<number> {
  const [{ child: topmost = none } = {}, frame] = await Promise.all([
    x.translateCoordinates(x.root, x.root, point).then((reply) => reply ?? undefined),
    frameOf(x, carried),
  ]);
  if (topmost !== frame) return topmost;
  const children = (await x.queryTree(x.root))?.children ?? [];
  const below = children.slice(0, Math.max(0, children.indexOf(frame)));
  const hasPoint = async (window: number): Promise<boolean> => {
    const [state, area] = await Promise.all([x.getWindowState(window), x.getGeometry(window)]);
    return state !== null && area !== null && state.viewable && rectContains(area, point.x, point.y);
  };
  return below[(await Promise.all(below.map(hasPoint))).lastIndexOf(true)] ?? none;
}

/** Looks down through frames for one of our windows, or for one that takes drops. */
export async function windowUnder(
  context: XContext,
  rootPosition: Point,
  ours: ReadonlyMap<number, WindowScene | null>,
): Promise<OurWindow | AwareWindow | null> {
  const { x } = context;
  const point = { x: Math.floor(rootPosition.x), y: Math.floor(rootPosition.y) };
  const childOf = async (window: number): Promise<number> =>
    (await x.translateCoordinates(x.root, window, point))?.child ?? none;
  const carried = [...ours].find(([, scene]) => scene?.carried)?.[0];
  let window = await (carried ? topmostBesides(x, carried, point) : childOf(x.root));
  if (window === none) return awareness(context, x.root);
  // A window manager may make its frames aware, to raise them. The program inside comes first.
  let innermost: AwareWindow | null = null;
  while (window !== none) {
    if (ours.has(window)) {
      const position = await x.translateCoordinates(x.root, window, point);
      return position && { window, position };
    }
    const [aware, child, managed] = await Promise.all([
      awareness(context, window),
      childOf(window),
      getWords(x, window, context.atoms.WM_STATE),
    ]);
    if (aware && managed.length > 0) return aware;
    innermost = aware ?? innermost;
    window = child;
  }
  return innermost;
}
