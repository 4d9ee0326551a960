import type { Actor } from '#shared/actor/actor';
import { runBundle } from '#shared/bundles';
import type { WindowEvents } from '#shared/messages/windows';
import { variablesOf } from '#shared/processes';
import type { BridgeWindow } from '../windows/bridge-window';
import type * as Lazy from './session.lazy';

/** Starting a process holds up this thread, which a new window needs more. */
const joinMilliseconds = 250;

/** Takes part in the session of each program that has a window, for as long as it has one. */
export class Sessions {
  private readonly byAddress = new Map<string, Lazy.Session>();
  private readonly joining = new Map<BridgeWindow, NodeJS.Timeout>();
  private lazy: typeof Lazy | null = null;

  constructor(
    private readonly actor: Actor,
    private readonly surface: WindowEvents,
  ) {
    actor.onStop(() => this.byAddress.forEach((session) => session.leave()));
    actor.gauge('sessions', () => this.byAddress.size);
  }

  add(window: BridgeWindow): void {
    if (window.spec.traits.type !== 'normal' || !window.managed) return;
    if (this.byAddress.size > 0) return this.join(window);
    this.joining.set(
      window,
      setTimeout(() => this.join(window), joinMilliseconds),
    );
  }

  remove(window: BridgeWindow): void {
    clearTimeout(this.joining.get(window));
    this.joining.delete(window);
    for (const session of this.byAddress.values()) session.remove(window);
  }

  pong({ spec }: BridgeWindow): void {
    for (const session of this.byAddress.values()) session.pong(spec.client);
  }

  private join(window: BridgeWindow): void {
    const { actor, byAddress } = this;
    this.joining.delete(window);
    if (actor.config.persist) return;
    // Xfce tells only its children, and the service may be none. A confined client doesn't choose where we connect.
    const { pid, confined } = actor.clients.slot(window.spec.client);
    const variables = confined ? [] : variablesOf(pid);
    const own = (name: string): string | undefined =>
      variables.find((one) => one.startsWith(`${name}=`))?.slice(name.length + 1);
    // libICE tries each in a list.
    const address = [...new Set([own('SESSION_MANAGER'), process.env.SESSION_MANAGER])]
      .filter(Boolean)
      .join();
    if (!address) return;
    const known = byAddress.get(address);
    if (known) return void known.windows.add(window);
    const ICEAUTHORITY = own('ICEAUTHORITY') ?? process.env.ICEAUTHORITY;
    const environment = { ...process.env, SESSION_MANAGER: address, ICEAUTHORITY };
    const { Session } = (this.lazy ??= runBundle('session.lazy') as typeof Lazy);
    const session: Lazy.Session = new Session(actor, this.surface, environment, () => {
      if (byAddress.get(address) === session) byAddress.delete(address);
    });
    session.windows.add(window);
    byAddress.set(address, session);
  }
}
