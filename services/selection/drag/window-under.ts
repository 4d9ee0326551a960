import type { Point } from '#shared/geometry/rect';
import { xdndVersion } from '#shared/messages/drag';
import { none } from '#shared/x/connection';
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

/** Looks down through frames for one of our windows, or for one that takes drops. */
export async function windowUnder(
  context: XContext,
  rootPosition: Point,
  isOurs: (window: number) => boolean,
): Promise<OurWindow | AwareWindow | null> {
  const { x } = context;
  const point = { x: Math.floor(rootPosition.x), y: Math.floor(rootPosition.y) };
  const childOf = async (window: number): Promise<number> =>
    (await x.translateCoordinates(x.root, window, point))?.child ?? none;
  let window = await childOf(x.root);
  if (window === none) return awareness(context, x.root);
  // A window manager may make its frames aware, to raise them. The program inside comes first.
  let innermost: AwareWindow | null = null;
  while (window !== none) {
    if (isOurs(window)) {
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
