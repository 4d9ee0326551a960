import { WpFifoManagerV1, WpFifoManagerV1Error, WpFifoV1, WpFifoV1Error } from '#protocols/fifo-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from './only-one';

const fifos = new OnlyOne(WpFifoV1.interfaceName, WpFifoManagerV1Error.alreadyExists);
/** The barrier that each surface has up. It outlives the object that set it. */
const barriers = new WeakMap<Surface, object>();

class Fifo extends WpFifoV1 {
  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
  }

  setBarrier(): void {
    const surface = this.livingSurface();
    const lower = (): void => {
      if (barriers.get(surface) !== witness) return;
      barriers.delete(surface);
      surface.context.actor.defer(() => surface.retryCommits());
    };
    const witness = { superseded: (): boolean => true, refreshed: lower, discarded: lower };
    surface.pending.witnesses.push(witness);
    surface.pending.stage(barriers, () => barriers.set(surface, witness));
  }

  waitBarrier(): void {
    const surface = this.livingSurface();
    surface.pending.blockers.push(() => barriers.has(surface) && !surface.role?.synchronized);
  }

  private livingSurface(): Surface {
    if (!this.surface.alive)
      throw new ProtocolError(this, WpFifoV1Error.surfaceDestroyed, 'its surface is destroyed');
    return this.surface;
  }
}

class Manager extends WpFifoManagerV1 {
  getFifo(id: NewId, surface: Surface): WpFifoV1 {
    return fifos.create(this, surface, () => new Fifo(id, surface));
  }
}

export function offerFifo({ host }: Context): void {
  host.offer(Manager, (id) => new Manager(id));
}
