import {
  XdgToplevelIconManagerV1,
  XdgToplevelIconV1,
  XdgToplevelIconV1Error as IconError,
} from '#protocols/xdg-toplevel-icon-v1';
import type { WindowIcon } from '#shared/messages/windows';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { ClientBuffer } from '../buffers/client-buffer';
import { ShmBuffer } from '../buffers/shm';
import type { Context } from '../context';
import { limits } from '../limits';
import type { ToplevelResource } from '../roles/xdg-shell/xdg-toplevel';

/** What task bars and window switchers commonly show. */
const preferredSides = [16, 32, 48, 64, 128];

class Icon extends XdgToplevelIconV1 {
  private name: string | null = null;
  /** By side in pixels, since X's icons have no scale. */
  private readonly buffers = new Map<
    number,
    { readonly buffer: ShmBuffer; readonly stopWatching: () => void }
  >();
  private assigned = false;

  setName(name: string): void {
    this.checkMutable();
    this.name = name;
  }

  addBuffer(buffer: ClientBuffer): void {
    this.checkMutable();
    const { width, height } = buffer.storage;
    if (!(buffer instanceof ShmBuffer) || width !== height) {
      throw new ProtocolError(this, IconError.invalidBuffer, 'an icon needs a square wl_shm buffer');
    }
    const stopWatching = buffer.destroying.listen(() => {
      throw new ProtocolError(this, IconError.noBuffer, 'one of its buffers was destroyed first');
    });
    this.buffers.get(width)?.stopWatching();
    this.buffers.set(width, { buffer, stopWatching });
  }

  /** Copies the pixels, because the client may destroy the icon at once. Null if it is empty. */
  assign(): WindowIcon | null {
    this.assigned = true;
    const all = [...this.buffers.keys()].sort((a, b) => b - a);
    const fitting = all.filter((side) => side <= limits.iconSide);
    const images = (fitting.length > 0 ? fitting.slice(0, limits.iconImages) : all.slice(-1)).flatMap(
      (side) => this.buffers.get(side)?.buffer.read(limits.iconSide) ?? [],
    );
    return images.length > 0 || this.name ? { name: this.name, images } : null;
  }

  protected override cleanUp(): void {
    for (const { stopWatching } of this.buffers.values()) stopWatching();
  }

  private checkMutable(): void {
    if (this.assigned)
      throw new ProtocolError(this, IconError.immutable, 'it was changed after it was given to a toplevel');
  }
}

class Manager extends XdgToplevelIconManagerV1 {
  constructor(id: NewId) {
    super(id);
    for (const side of preferredSides) this.sendIconSize(side);
    this.sendDone();
  }

  createIcon(id: NewId): Icon {
    return new Icon(id);
  }

  setIcon({ window }: ToplevelResource, resource: Icon | null): void {
    const icon = resource?.assign() ?? null;
    window.surface.pending.setState('icon', () => window.describe({ icon }));
  }
}

export function offerToplevelIcon({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
