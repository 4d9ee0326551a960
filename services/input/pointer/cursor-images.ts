import type { Handle } from '#shared/wire/ref';
import { Predefined } from '#shared/x/atoms';
import { none, type XConnection } from '#shared/x/connection';
import type { XkbCursor } from '../native/xkb-cursor';
import { watchRootProperty } from '../x/root-properties';
import { themeNamesOf } from './cursor-names';

/** The X cursors that we hold: clients' surfaces, shapes from the user's theme, and an invisible one. */
export class CursorImages {
  onThemeChange = (): void => {};
  private readonly surfaces = new Map<Handle, number>();
  private shapes: Map<string, number> | undefined;
  private invisible: number | undefined;

  constructor(
    private readonly x: XConnection,
    private readonly xkbCursor: XkbCursor,
  ) {
    x.actor.gauge('cursors', () => this.surfaces.size);
    // X has freed these with the connection that made them, and will give their ids to others.
    x.actor.onReplaced('renderer', () => this.surfaces.clear());
  }

  setSurfaceImage(surface: Handle, cursor: number): void {
    this.free(this.surfaces.get(surface));
    if (cursor === none) this.surfaces.delete(surface);
    else this.surfaces.set(surface, cursor);
  }

  ofSurface(surface: Handle | null): number {
    return (surface !== null && this.surfaces.get(surface)) || (this.invisible ??= this.makeInvisible());
  }

  ofShape(shape: string): number {
    const shapes = (this.shapes ??= this.followTheme());
    let cursor = shapes.get(shape);
    if (cursor === undefined) {
      cursor = themeNamesOf(shape).reduce((found, name) => found || this.xkbCursor.loadCursor(name), none);
      shapes.set(shape, cursor);
    }
    return cursor;
  }

  private followTheme(): Map<string, number> {
    const shapes = new Map<string, number>();
    watchRootProperty(this.x, Predefined.RESOURCE_MANAGER, () => {
      for (const cursor of shapes.values()) this.free(cursor);
      shapes.clear();
      this.xkbCursor.closeTheme();
      this.onThemeChange();
    });
    return shapes;
  }

  /** The server keeps it for as long as a window shows it. It is gone already if the renderer has just died. */
  private free(cursor: number | undefined): void {
    if (cursor) this.x.sendCoreUnchecked('FreeCursor', cursor);
  }

  private makeInvisible(): number {
    const { x } = this;
    const [cursor, bitmap, gc] = [x.ids.allocate(), x.ids.allocate(), x.ids.allocate()];
    const black = { R: 0, G: 0, B: 0 };
    x.sendCore('CreatePixmap', bitmap, x.root, 1, 1, 1);
    x.sendCore('CreateGC', gc, bitmap, { foreground: 0 });
    x.sendCore('PolyFillRectangle', bitmap, gc, [0, 0, 1, 1]);
    x.sendCore('CreateCursor', cursor, bitmap, bitmap, black, black, 0, 0);
    x.sendCore('FreeGC', gc);
    x.sendCore('FreePixmap', bitmap);
    x.ids.release(gc);
    x.ids.release(bitmap);
    return cursor;
  }
}
