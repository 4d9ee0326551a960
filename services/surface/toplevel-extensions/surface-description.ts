import type { WindowDescription } from '#shared/messages/windows';
import type { Surface } from '../core/surface';
import { toplevelOf, type Toplevel } from '../shell/toplevel';

/** What an extension says of a surface's window. The toplevel may come later, or be replaced. */
export class SurfaceDescription {
  said: Partial<WindowDescription> = {};
  readonly stop: () => void;
  private toplevel: Toplevel | null = null;

  constructor(
    private readonly surface: Surface,
    private readonly toplevelChanged: (toplevel: Toplevel | null) => void = () => {},
  ) {
    this.stop = surface.committing.listen(() => this.findToplevel());
  }

  describe(changes: Partial<WindowDescription>): void {
    this.said = { ...this.said, ...changes };
    this.findToplevel()?.describe(changes);
  }

  findToplevel(): Toplevel | null {
    const toplevel = toplevelOf(this.surface);
    if (toplevel === this.toplevel) return toplevel;
    this.toplevel = toplevel;
    this.toplevelChanged(toplevel);
    toplevel?.describe(this.said);
    return toplevel;
  }
}
