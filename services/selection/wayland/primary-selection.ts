import {
  ZwpPrimarySelectionDeviceManagerV1,
  ZwpPrimarySelectionDeviceV1,
  ZwpPrimarySelectionOfferV1,
  ZwpPrimarySelectionSourceV1,
} from '#protocols/primary-selection-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Selection } from '../selection';
import { ClientContent } from './client-content';
import type { SeatFeeds } from './seat-feeds';
import { deviceQuota, type Receiver, type SelectionFeed } from './selection-feed';

class Source extends ZwpPrimarySelectionSourceV1 {
  readonly content = new ClientContent(this);

  offer(mimeType: string): void {
    this.content.addType(mimeType);
  }

  protected override cleanUp(): void {
    this.content.withdraw();
  }
}

class Offer extends ZwpPrimarySelectionOfferV1 {
  constructor(
    id: NewId,
    readonly receive: Receiver,
  ) {
    super(id);
  }
}

class Device extends ZwpPrimarySelectionDeviceV1 {
  private readonly feed: SelectionFeed;

  constructor(
    id: NewId,
    seat: number,
    primary: Selection,
    private readonly feeds: SeatFeeds,
  ) {
    deviceQuota.charge(id.client, 1);
    super(id);
    this.feed = feeds.open(seat, primary, {
      device: this,
      createOffer: (offerId, receive) => new Offer(offerId, receive),
      announce: (offer) => this.sendSelection(offer),
    });
  }

  setSelection(source: Source | null, serial: number): void {
    this.feeds.setSelection(this.feed, source && source.content, serial);
  }

  protected override cleanUp(): void {
    deviceQuota.charge(this.client, -1);
    this.feeds.close(this.feed);
  }
}

export class PrimarySelectionManager extends ZwpPrimarySelectionDeviceManagerV1 {
  constructor(
    id: NewId,
    private readonly primary: Selection,
    private readonly feeds: SeatFeeds,
  ) {
    super(id);
  }

  createSource(id: NewId): Source {
    return new Source(id);
  }

  getDevice(id: NewId, seat: Ref): Device {
    return new Device(id, seat.key, this.primary, this.feeds);
  }
}
