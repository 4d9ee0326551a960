import { WlDataDevice, WlDataDeviceManager, WlDataOffer, WlDataOfferError } from '#protocols/wayland';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { ClipboardSaver } from '../clipboard-saver';
import type { Selection } from '../selection';
import { DataSource } from './data-source';
import type { SeatFeeds } from './seat-feeds';
import { deviceQuota, type Receiver, type SelectionFeed } from './selection-feed';

class ClipboardOffer extends WlDataOffer {
  constructor(
    id: NewId,
    readonly receive: Receiver,
  ) {
    super(id);
  }

  /** Only a drag's source is told what was accepted. */
  accept(): void {}

  finish(): void {
    throw new ProtocolError(this, WlDataOfferError.invalidFinish, 'finish is for drags, not the clipboard');
  }

  setActions(): void {
    throw new ProtocolError(this, WlDataOfferError.invalidOffer, 'actions are for drags, not the clipboard');
  }
}

/** What all data devices share. */
export class DataDevices {
  readonly all = new Set<DataDevice>();

  constructor(
    readonly clipboard: Selection,
    readonly feeds: SeatFeeds,
    readonly saver: ClipboardSaver,
  ) {}

  /** A client's devices for a seat, or for the first seat that it uses. */
  of(client: ClientId, seat: number | null): DataDevice[] {
    const devices = [...this.all].filter(({ clientId }) => clientId === client);
    return devices.filter((device) => device.seat === (seat ?? devices[0].seat));
  }
}

export class DataDevice extends WlDataDevice {
  private readonly feed: SelectionFeed;

  constructor(
    id: NewId,
    readonly seat: number,
    private readonly devices: DataDevices,
  ) {
    deviceQuota.charge(id.client, 1);
    super(id);
    devices.all.add(this);
    this.feed = devices.feeds.open(seat, devices.clipboard, {
      device: this,
      createOffer: (offerId, receive) => new ClipboardOffer(offerId, receive),
      announce: (offer) => this.sendSelection(offer),
    });
  }

  setSelection(source: DataSource | null, serial: number): void {
    const { feeds, saver, clipboard } = this.devices;
    if (feeds.setSelection(this.feed, source && source.contentForSelection(), serial))
      void saver.copied(clipboard.content);
  }

  protected override cleanUp(): void {
    deviceQuota.charge(this.client, -1);
    this.devices.all.delete(this);
    this.devices.feeds.close(this.feed);
  }
}

export class DataDeviceManager extends WlDataDeviceManager {
  constructor(
    id: NewId,
    private readonly devices: DataDevices,
  ) {
    super(id);
  }

  createDataSource(id: NewId): DataSource {
    return new DataSource(id);
  }

  getDataDevice(id: NewId, seat: Ref): DataDevice {
    return new DataDevice(id, seat.key, this.devices);
  }
}
