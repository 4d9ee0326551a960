import { serve } from '#shared/actor/messaging';
import { launches } from '#shared/messages/gateway';
import { activationOf, type Activation, type WindowRequests } from '#shared/messages/windows';
import { variablesOf } from '#shared/processes';
import type { Client } from '#shared/wayland/client';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';

const variable = 'DESKTOP_STARTUP_ID=';
const mostRemembered = 1024;

/** X's launchers wait for a window with their startup id. On Wayland most toolkits ignore that, so we show it for them. */
export class Launches {
  /** The clients whose toolkit asks for the focus whenever the user has called for a window from outside. */
  readonly selfActivating = new WeakSet<Client>();
  /** Null once the client has had a toplevel. */
  private readonly ids = new Map<ClientId, string | null>();
  /** A terminal hands its own id on to all that it starts. */
  private readonly used = new Set<string>();

  constructor(
    host: WaylandHost,
    private readonly bridge: WindowRequests,
  ) {
    serve(host.actor, launches, { launchedAs: (client, startupId) => void this.ids.set(client, startupId) });
    host.onClientGone((client) => this.ids.delete(client));
  }

  /** For a toplevel that is about to appear. Only the first of a launch gets one. */
  take({ id: client, pid, slot }: Client): Activation | null {
    const ofSocket = this.ids.get(client);
    if (ofSocket === null) return null;
    this.ids.set(client, null);
    const own = variablesOf(pid)
      .find((one) => one.startsWith(variable))
      ?.slice(variable.length);
    const startupId = [ofSocket, own].find((id) => id && !this.used.has(id));
    if (!startupId) return null;
    if (this.used.add(startupId).size > mostRemembered) this.used.delete([...this.used][0]);
    if (startupId === ofSocket || !slot.confined) return activationOf(startupId);
    // It may have made up the time in it.
    this.bridge.announceStartup('remove', startupId);
    return null;
  }
}
