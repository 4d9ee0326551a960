import { serve } from '#shared/actor/messaging';
import { nowMilliseconds } from '#shared/clock';
import { sameSize, type Point, type Size } from '#shared/geometry/rect';
import { desktopDrops } from '#shared/messages/drag';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';

const mostHidden = 16;
/** How soon after a drop on the desktop a new window counts as what was dropped. */
const tornOffMs = 3000;

/** Toolkits destroy a window's objects to hide it, so it is known again only by these. */
export interface Likeness {
  readonly owner: object;
  readonly appId: string | undefined;
  readonly title: string | undefined;
  /** Of its geometry. */
  readonly size: Size;
  readonly isDialog: boolean;
}

interface Memory {
  /** Newest first. */
  hidden: (Likeness & { readonly position: Point })[];
  drop: { readonly point: Point; readonly time: number } | null;
}

/** Where a program on X would put its next window itself: back where it was hidden, or where it was torn off. */
export class Places {
  private readonly memories = new Map<ClientId, Memory>();

  constructor(host: WaylandHost) {
    host.onClientGone((client) => this.memories.delete(client));
    serve(host.actor, desktopDrops, {
      droppedOnDesktop: (client, point) => {
        if (host.actor.clients.slot(client).connected)
          this.memoryOf(client).drop = { point, time: nowMilliseconds() };
      },
    });
  }

  remember(client: ClientId, window: Likeness, position: Point): void {
    const memory = this.memoryOf(client);
    memory.hidden = [{ ...window, position }, ...memory.hidden].slice(0, mostHidden);
  }

  /** Where its X window was. A dialog that is made anew is centred on its parent again. */
  takeFormer(client: ClientId, { owner, appId, title, size, isDialog }: Likeness): Point | null {
    const hidden = this.memories.get(client)?.hidden ?? [];
    const kin = hidden.filter((each) => each.appId === appId && !each.isDialog && !isDialog);
    const found =
      hidden.find((each) => each.owner === owner) ??
      kin.find((each) => title && each.title === title) ??
      kin.find((each) => sameSize(each.size, size));
    return found ? hidden.splice(hidden.indexOf(found), 1)[0].position : null;
  }

  takeDrop(client: ClientId): Point | null {
    const memory = this.memories.get(client);
    const drop = memory?.drop;
    if (memory) memory.drop = null;
    return drop && nowMilliseconds() - drop.time < tornOffMs ? drop.point : null;
  }

  private memoryOf(client: ClientId): Memory {
    const memory = this.memories.get(client) ?? { hidden: [], drop: null };
    this.memories.set(client, memory);
    return memory;
  }
}
