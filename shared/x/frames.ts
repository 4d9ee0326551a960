import type { XConnection } from './connection';

/** The child of the root that holds the window: a frame, a virtual root, or the window itself. */
export async function frameOf(x: XConnection, xid: number): Promise<number> {
  const parent = (await x.queryTree(xid))?.parent;
  return parent && parent !== x.root ? frameOf(x, parent) : xid;
}
