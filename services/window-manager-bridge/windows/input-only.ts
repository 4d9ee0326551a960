import type { Rect } from '#shared/geometry/rect';
import { XExtension } from '#shared/x/extension';
import { card32, card8, list, pad, rectFields, request, struct } from '#shared/x/layout';
import type { WindowHandle } from './window-handle';

const shapeRectangles = request(1, {
  _operation: pad(1),
  kind: card8,
  _ordering: pad(2),
  window: card32,
  _offset: pad(4),
  rectangles: list(struct(rectFields), 0),
});
export const inputShape = 2;

/** Places a window that has no pixels, which the renderer therefore never sees. */
export async function placeInputOnly(
  { x, xid }: WindowHandle,
  rootArea: Rect,
  rectangles: readonly Rect[],
): Promise<void> {
  x.configureWindow(xid, rootArea);
  const shape = await XExtension.open(x, 'SHAPE');
  shape?.sendUnchecked(shapeRectangles, { kind: inputShape, window: xid, rectangles });
}
