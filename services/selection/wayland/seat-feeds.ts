import { system } from '#shared/native/system';
import type { Client } from '#shared/wayland/client';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientId } from '#shared/wire/ref';
import type { Selection } from '../selection';
import type { ClientContent } from './client-content';
import { SelectionFeed, type Announcer } from './selection-feed';

const startUpMs = 250;

/** The feeds of ordinary programs, whose protocols tie an offer's life to the keyboard focus. */
export class SeatFeeds {
  private readonly seats = new Map<SelectionFeed, number>();
  private readonly focus = new Map<number, ClientId | null>();
  /** Feeds that wait for their client to finish starting or to catch up, each with its timer. */
  private readonly unstarted = new Map<SelectionFeed, NodeJS.Timeout>();

  constructor(
    private readonly host: WaylandHost,
    private readonly hasWindow: (client: ClientId) => boolean,
  ) {
    host.actor.gauge('seatFeeds', () => this.seats.size + this.unstarted.size);
  }

  /**
   * GTK 3 crashes on a selection that comes during its first round trips. So a client that has made
   * surfaces but no window is told once it opens one, copies, or has had time and read all we sent.
   */
  open(seat: number, selection: Selection, announcer: Announcer): SelectionFeed {
    const { client } = announcer.device;
    // A program that has stopped reading needs only the last of the copies that it sleeps through.
    const feed: SelectionFeed = new SelectionFeed(this.host.actor, selection, announcer, () =>
      this.startLater(feed, client, startUpMs),
    );
    this.seats.set(feed, seat);
    if (client.slot.madeSurface && !this.hasWindow(client.id)) this.startLater(feed, client, startUpMs);
    else feed.start();
    return feed;
  }

  close(feed: SelectionFeed): void {
    this.seats.delete(feed);
    this.stopWaiting(feed);
    feed.close();
  }

  clientStarted(client: ClientId | null): void {
    for (const feed of [...this.unstarted.keys()]) {
      if (feed.device.clientId !== client) continue;
      this.stopWaiting(feed);
      feed.start();
    }
  }

  /** GTK clears selections that it lost long ago, so clearing another's takes a serial from after that copy. */
  setSelection({ selection, device }: SelectionFeed, content: ClientContent | null, serial: number): void {
    if (content) content.copyTo(selection);
    else if (selection.content?.client === device.clientId || selection.isOlderThan(serial))
      selection.set(null);
    this.clientStarted(device.clientId);
  }

  /** Clients drop their offers with the focus, and expect new ones when it returns. */
  focusChanged(seat: number, client: ClientId | null): void {
    const previous = this.focus.get(seat);
    if (client === previous) return;
    this.focus.set(seat, client);
    this.clientStarted(client);
    for (const [feed, feedSeat] of this.seats) {
      if (feedSeat !== seat) continue;
      if (feed.device.clientId === previous) feed.expire();
      if (feed.device.clientId === client) feed.update();
    }
  }

  private startLater(feed: SelectionFeed, client: Client, delayMs: number): void {
    const check = (): void => {
      const { inFlight, socket } = client.slot;
      if (inFlight === 0 && !system.hasUnreadOutput(socket)) this.clientStarted(client.id);
      else this.startLater(feed, client, delayMs * 2);
    };
    this.stopWaiting(feed);
    feed.close();
    this.unstarted.set(feed, setTimeout(check, delayMs));
  }

  private stopWaiting(feed: SelectionFeed): void {
    clearTimeout(this.unstarted.get(feed));
    this.unstarted.delete(feed);
  }
}
