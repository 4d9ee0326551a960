import { rectOfSize, sameSize, type Size } from '#shared/geometry/rect';
import { emptyRegion } from '#shared/geometry/region';
import type { Canvas, Painter, Painting } from './painter';
import type { XLink } from './x/link';
import {
  askParent,
  askSize,
  createWindow,
  setProperty,
  setShape,
  ShapeKind,
  WindowClass,
} from './x/requests';

const siblingAndStackMode = 0b1100000;
const above = 0;

/**
 * X always redirects a window that has an alpha channel, so that can never flip. While such a window fills the screen
 * and is in front, this one lies directly over it, with the screen's own visual, and shows the same picture. It takes
 * no input, and the window beneath stays up to date for whoever reads it.
 */
export class FlipWindow {
  private readonly window: number;
  private readonly canvas: Canvas;
  /** The child of the root that holds the window beneath. */
  private readonly frame: number;

  /** Only a window that covers all monitors can flip. */
  static fits({ xcb, facts }: XLink, size: Size): boolean {
    const screen = askSize(xcb, facts.root);
    return screen !== null && sameSize(screen, size);
  }

  constructor(
    private readonly link: XLink,
    painter: Painter,
    beneath: number,
    size: Size,
    repaint: () => void,
  ) {
    const { xcb, facts, atoms } = link;
    this.frame = frameOf(link, beneath);
    this.window = createWindow(xcb, {
      parent: facts.root,
      area: rectOfSize(size),
      kind: WindowClass.inputOutput,
    });
    this.canvas = painter.openCanvas(this.window, facts.rootVisual, repaint);
    setShape(link, this.window, ShapeKind.input, emptyRegion);
    setProperty(xcb, this.window, atoms._NET_WM_BYPASS_COMPOSITOR, [1]);
    link.watchExposures(this.window, (_, last) => last && repaint());
    this.restack();
    xcb.map_window(this.window);
  }

  paint(painting: Painting): boolean {
    this.restack();
    return this.canvas.paint(painting);
  }

  /** The server uses variable refresh only for flips of a window that asks for it. */
  allowVariableRefresh(allowed: boolean): void {
    setProperty(this.link.xcb, this.window, this.link.atoms._VARIABLE_REFRESH, [Number(allowed)]);
  }

  close(): void {
    this.link.unwatchExposures(this.window);
    this.canvas.close();
    this.link.xcb.destroy_window(this.window);
  }

  /** X does nothing if the order is right already. The frame is the window manager's, and may have gone. */
  private restack(): void {
    const { link } = this;
    link.excuse(
      link.xcb.configure_window(this.window, siblingAndStackMode, Int32Array.of(this.frame, above)),
    );
  }
}

function frameOf(link: XLink, window: number): number {
  const parent = askParent(link.xcb, window);
  return parent === 0 || parent === link.facts.root ? window : frameOf(link, parent);
}
