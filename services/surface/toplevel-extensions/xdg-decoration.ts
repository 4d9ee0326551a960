import {
  ZxdgDecorationManagerV1,
  ZxdgToplevelDecorationV1,
  ZxdgToplevelDecorationV1Error as DecorationError,
  ZxdgToplevelDecorationV1Mode as Mode,
} from '#protocols/xdg-decoration-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';
import type { Context } from '../context';
import type { Toplevel } from '../shell/toplevel';
import type { ToplevelResource } from '../roles/xdg-shell/xdg-toplevel';

const decorations = new Addon<ToplevelResource, Decoration>();

/** The window manager draws the frame, unless the client would rather or there is none. */
class Decoration extends ZxdgToplevelDecorationV1 {
  private readonly window: Toplevel;
  private readonly stops: (() => void)[];
  private preferred: Mode = Mode.serverSide;
  /** Null when the next configure must name the mode. */
  private announced: Mode | null = null;

  constructor(id: NewId, toplevel: ToplevelResource) {
    super(id);
    const window = (this.window = toplevel.window);
    this.stops = [
      window.configuring.listen(() => this.announce()),
      window.unmapped.listen(() => (this.announced = null)),
      window.context.screen.changed.listen(() => this.mode !== this.announced && window.configureSoon(true)),
      toplevel.destroying.listen(() => {
        throw new ProtocolError(this, DecorationError.orphaned, 'its toplevel was destroyed first');
      }),
    ];
    // An earlier decoration's end may still wait for a commit, and must not undo this one.
    window.surface.pending.setState('decoration', () => {});
    window.configureSoon(true);
  }

  private get mode(): Mode {
    return this.window.context.screen.hasWindowManager ? this.preferred : Mode.clientSide;
  }

  setMode(mode: number): void {
    if (!(mode in Mode)) throw new ProtocolError(this, DecorationError.invalidMode, `invalid mode ${mode}`);
    this.preferred = mode;
    this.announced = null;
    this.window.configureSoon(true);
  }

  unsetMode(): void {
    this.setMode(Mode.serverSide);
  }

  protected override cleanUp(): void {
    for (const stop of this.stops) stop();
    this.window.surface.pending.setState('decoration', () => this.window.describe({ decorated: false }));
  }

  private announce(): void {
    if (this.mode === this.announced) return;
    this.sendConfigure((this.announced = this.mode));
    this.window.describe({ decorated: this.mode === Mode.serverSide });
  }
}

class Manager extends ZxdgDecorationManagerV1 {
  getToplevelDecoration(id: NewId, toplevel: ToplevelResource): ZxdgToplevelDecorationV1 {
    const taken = decorations.of(toplevel)?.alive;
    const decoration = new Decoration(id, toplevel);
    if (taken)
      throw new ProtocolError(
        decoration,
        DecorationError.alreadyConstructed,
        'the toplevel already has a decoration',
      );
    if (toplevel.window.surface.hasBuffer)
      throw new ProtocolError(
        decoration,
        DecorationError.unconfiguredBuffer,
        'the toplevel already has a buffer',
      );
    decorations.set(toplevel, decoration);
    return decoration;
  }
}

export function offerXdgDecoration({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
