import type { Actor } from '#shared/actor/actor';
import type { ClientId } from '#shared/wire/ref';
import type { Selection } from '../selection';
import type { ClientContent } from './client-content';
import { SelectionFeed, type Announcer } from './selection-feed';

/** The feeds of ordinary programs, whose protocols tie an offer's life to the keyboard focus. */
export class SeatFeeds {
  private readonly seats = new Map<SelectionFeed, number>();
  private readonly focus = new Map<number, ClientId | null>();

  constructor(private readonly actor: Actor) {
    actor.gauge('seatFeeds', () => this.seats.size);
  }

  open(seat: number, selection: Selection, announcer: Announcer): SelectionFeed {
    const feed = new SelectionFeed(this.actor, selection, announcer);
    this.seats.set(feed, seat);
    return feed;
  }

  close(feed: SelectionFeed): void {
    this.seats.delete(feed);
    feed.close();
  }

  /** A toolkit may clear a selection that it has just lost, so a bystander's clearing doesn't count. */
  setSelection({ selection, device }: SelectionFeed, content: ClientContent | null): void {
    if (content) content.copyTo(selection);
    else if ([selection.content?.client, ...this.focus.values()].includes(device.clientId))
      selection.set(null);
  }

  /** Clients drop their offers with the focus, and expect new ones when it returns. */
  focusChanged(seat: number, client: ClientId | null): void {
    const previous = this.focus.get(seat);
    if (client === previous) return;
    this.focus.set(seat, client);
    for (const [feed, feedSeat] of this.seats) {
      if (feedSeat !== seat) continue;
      if (feed.device.clientId === previous) feed.expire();
      if (feed.device.clientId === client) feed.update();
    }
  }
}
