import { link } from '#shared/actor/messaging';
import { focusReceipts, type FocusReceipts } from '#shared/messages/drag';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';
import type { Selection } from '../selection';
import type { ClientContent } from './client-content';
import { SelectionFeed, type Announcer } from './selection-feed';

/**
 * The feeds of ordinary programs, whose protocols tie an offer's life to the keyboard focus.
 *
 * By the protocol, a client first hears of a selection just before it gets the focus. Toolkits rely on that: GTK 3
 * and Qt crash on one that comes during their first round trips. So a feed starts only when its client shows that
 * those are over. From then on it is kept up to date, with or without the focus, unless the client is confined.
 */
export class SeatFeeds {
  private readonly seats = new Map<SelectionFeed, number>();
  private readonly focus = new Map<number, ClientId | null>();
  /** The feeds that wait for their client, each with the count of its round trips when the feed was opened. */
  private readonly unstarted = new Map<SelectionFeed, number>();
  private readonly input: FocusReceipts;

  constructor(
    private readonly host: WaylandHost,
    private readonly hasWindow: (client: ClientId) => boolean,
  ) {
    this.input = link(host.actor, focusReceipts);
    host.actor.onReplaced('input', () => {
      for (const seat of this.focus.keys()) this.focusChanged(seat, null, false);
    });
    host.actor.gauge('seatFeeds', () => this.seats.size + this.unstarted.size);
    host.onClientDrained((client) => {
      for (const feed of this.seats.keys()) if (feed.device.clientId === client) feed.update();
    });
  }

  open(seat: number, selection: Selection, announcer: Announcer): SelectionFeed {
    const { id, slot } = announcer.device.client;
    const isPermitted = (): boolean => !slot.confined || this.focus.get(seat) === id;
    const feed = new SelectionFeed(this.host.actor, selection, announcer, 'latest', isPermitted);
    this.seats.set(feed, seat);
    // A tool that can't make a window would wait for ever.
    if (!slot.boundCompositor || this.hasWindow(id)) feed.start();
    else this.unstarted.set(feed, slot.roundTrips);
    return feed;
  }

  close(feed: SelectionFeed): void {
    this.seats.delete(feed);
    this.unstarted.delete(feed);
    feed.close();
  }

  /** The client is about to show a window, or has copied something. */
  clientStarted(client: ClientId): void {
    for (const feed of this.unstarted.keys()) if (feed.device.clientId === client) this.start(feed);
  }

  /** GTK binds its shell once its first round trips are over, which serves the programs that never open a window. */
  shellBound(client: ClientId): void {
    for (const [feed, roundTrips] of this.unstarted) {
      if (feed.device.clientId === client && feed.device.client.slot.roundTrips !== roundTrips)
        this.start(feed);
    }
  }

  /**
   * Returns whether it was done. GTK clears selections that it lost long ago, so clearing another's takes a serial from
   * after that copy.
   */
  setSelection(feed: SelectionFeed, content: ClientContent | null, serial: number): boolean {
    const { selection, device } = feed;
    const isAllowed = content
      ? feed.isPermitted() || content.wasOn(selection)
      : selection.content?.client === device.clientId ||
        (feed.isPermitted() && selection.isOlderThan(serial));
    if (!isAllowed) content?.refuse();
    else if (content) content.copyTo(selection);
    else selection.set(null);
    this.clientStarted(device.clientId);
    return isAllowed;
  }

  /** Clients drop their offers with the focus, and expect new ones when it returns. */
  focusChanged(seat: number, client: ClientId | null, inputWaits: boolean): void {
    // Events leave before messages do.
    if (inputWaits) this.input.selectionsOffered();
    const previous = this.focus.get(seat);
    if (client === previous) return;
    this.focus.set(seat, client);
    for (const [feed, feedSeat] of this.seats) {
      if (feedSeat !== seat) continue;
      if (feed.device.clientId === previous) feed.expire();
      if (feed.device.clientId === client) feed.update();
    }
  }

  private start(feed: SelectionFeed): void {
    this.unstarted.delete(feed);
    feed.start();
  }
}
