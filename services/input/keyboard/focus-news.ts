import { serve } from '#shared/actor/messaging';
import { focusReceipts, type SeatActivity } from '#shared/messages/drag';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';

/**
 * Tells selection who has each keyboard. A confined client is offered the selections only then, so its input waits
 * until that is done: the click that brings the focus may be a paste.
 */
export class FocusNews {
  private readonly focus = new Map<number, ClientId>();
  /** One for each report that selection has yet to confirm, oldest first. */
  private readonly releases: (() => void)[] = [];

  constructor(
    private readonly host: WaylandHost,
    private readonly selection: SeatActivity,
  ) {
    const { actor } = host;
    const releaseAll = (): void => this.releases.splice(0).forEach((release) => release());
    serve(actor, focusReceipts, { selectionsOffered: () => this.releases.shift()?.() });
    actor.onStop(releaseAll);
    actor.onReplaced('selection', () => {
      releaseAll();
      for (const [seat, client] of this.focus) selection.keyboardFocusChanged(seat, client, false);
    });
  }

  tell(seat: number, client: ClientId | null): void {
    const { actor } = this.host;
    if (client === null) this.focus.delete(seat);
    else this.focus.set(seat, client);
    if (client === null || !actor.clients.slot(client).confined || actor.isAbsent('selection'))
      return this.selection.keyboardFocusChanged(seat, client, false);
    this.releases.push(this.host.holdEvents(client));
    // As the client's own message, it keeps a round trip from overtaking the events that are held.
    actor.onBehalfOf(client, () => this.selection.keyboardFocusChanged(seat, client, true));
  }
}
