import { WpFifoManagerV1, WpFifoManagerV1Error, WpFifoV1, WpFifoV1Error } from '#protocols/fifo-v1';
import type { Actor } from '#shared/actor/actor';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';
import type { Context } from '../context';
import type { CommitListener } from '../core/commit';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

const fifos = new OnlyOne(WpFifoV1.interfaceName, WpFifoManagerV1Error.alreadyExists);
/** The barrier that each surface has up. It outlives the object that set it. */
const barriers = new Addon<Surface, CommitListener>();

class Fifo extends WpFifoV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly actor: Actor,
  ) {
    super(id);
  }

  setBarrier(): void {
    const surface = this.livingSurface();
    const lower = (): void => {
      if (barriers.of(surface) !== listener) return;
      barriers.delete(surface);
      this.actor.defer(() => surface.retryCommits());
    };
    const listener = { superseded: (): boolean => true, refreshed: lower, discarded: lower };
    surface.pending.listeners.push(listener);
    surface.pending.setState('fifo barrier', () => barriers.set(surface, listener));
  }

  waitBarrier(): void {
    const surface = this.livingSurface();
    surface.pending.blockers.push(() => barriers.of(surface) !== undefined && !surface.role?.synchronized);
  }

  private livingSurface(): Surface {
    if (!this.surface.alive)
      throw new ProtocolError(this, WpFifoV1Error.surfaceDestroyed, 'its surface is destroyed');
    return this.surface;
  }
}

export function offerFifo({ host, actor }: Context): void {
  class Manager extends WpFifoManagerV1 {
    getFifo(id: NewId, surface: Surface): WpFifoV1 {
      return fifos.create(this, surface, () => new Fifo(id, surface, actor));
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
