// wlr-data-control, and ext-data-control, which is the same protocol under its standard name.
import * as ext from '#protocols/ext-data-control-v1';
import * as wlr from '#protocols/wlr-data-control-v1';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { Ref } from '#shared/wire/ref';
import type { Selection, Selections } from '../selection';
import { ClientContent } from './client-content';
import { deviceQuota, SelectionFeed, type Receiver } from './selection-feed';

interface Dialect {
  readonly Manager: typeof ext.ExtDataControlManagerV1;
  readonly Device: typeof ext.ExtDataControlDeviceV1;
  readonly Source: typeof ext.ExtDataControlSourceV1;
  readonly Offer: typeof ext.ExtDataControlOfferV1;
  readonly primarySince: number;
}

const dialects: readonly Dialect[] = [
  {
    Manager: ext.ExtDataControlManagerV1,
    Device: ext.ExtDataControlDeviceV1,
    Source: ext.ExtDataControlSourceV1,
    Offer: ext.ExtDataControlOfferV1,
    primarySince: 1,
  },
  {
    Manager: wlr.ZwlrDataControlManagerV1,
    Device: wlr.ZwlrDataControlDeviceV1,
    Source: wlr.ZwlrDataControlSourceV1,
    Offer: wlr.ZwlrDataControlOfferV1,
    primarySince: 2,
  },
];

/** Offers both dialects. Their devices end with their seat. */
export class DataControl {
  readonly devices = new Set<{ readonly seat: number; finish(): void }>();
  /** A client may still ask for a device of one of these. */
  readonly removedSeats = new Set<number>();

  constructor(
    readonly host: WaylandHost,
    readonly selections: Selections,
  ) {
    for (const dialect of dialects) offerDialect(this, dialect);
    // A new input actor numbers its seats afresh.
    host.actor.onReplaced('input', () => this.removedSeats.clear());
  }

  seatRemoved(seat: number): void {
    this.removedSeats.add(seat);
    for (const device of this.devices) if (device.seat === seat) device.finish();
  }
}

function offerDialect({ host, selections, devices, removedSeats }: DataControl, dialect: Dialect): void {
  const { clipboard, primary } = selections;

  class Source extends dialect.Source {
    readonly content = new ClientContent(this);

    offer(mimeType: string): void {
      if (this.content.used)
        throw new ProtocolError(this, ext.ExtDataControlSourceV1Error.invalidOffer, 'the source is in use');
      this.content.addType(mimeType);
    }

    protected override cleanUp(): void {
      this.content.withdraw();
    }
  }

  class Offer extends dialect.Offer {
    constructor(
      id: NewId,
      readonly receive: Receiver,
    ) {
      super(id);
    }
  }

  class Device extends dialect.Device {
    private readonly feeds: SelectionFeed[] = [];
    private readonly hold = deviceQuota.shareOf(this.client);

    constructor(
      id: NewId,
      readonly seat: number,
    ) {
      super(id);
    }

    start(): void {
      this.hold(1);
      devices.add(this);
      this.follow(clipboard, (offer) => this.sendSelection(offer));
      if (this.version >= dialect.primarySince)
        this.follow(primary, (offer) => this.sendPrimarySelection(offer));
    }

    setSelection(source: Source | null): void {
      this.set(clipboard, source);
    }

    setPrimarySelection(source: Source | null): void {
      this.set(primary, source);
    }

    finish(): void {
      this.cleanUp();
      this.sendFinished();
    }

    protected override cleanUp(): void {
      this.hold(0);
      devices.delete(this);
      for (const feed of this.feeds) feed.close();
    }

    private follow(selection: Selection, announce: (offer: Ref | null) => void): void {
      const createOffer = (id: NewId, receive: Receiver): Offer => new Offer(id, receive);
      const feed = new SelectionFeed(host.actor, selection, { device: this, createOffer, announce }, 'all');
      this.feeds.push(feed);
      feed.start();
    }

    private set(selection: Selection, source: Source | null): void {
      if (!devices.has(this)) return;
      if (source?.content.used)
        throw new ProtocolError(
          this,
          ext.ExtDataControlDeviceV1Error.usedSource,
          'the source was used before',
        );
      if (source) source.content.copyTo(selection);
      else selection.set(null);
    }
  }

  class Manager extends dialect.Manager {
    createDataSource(id: NewId): Source {
      return new Source(id);
    }

    getDataDevice(id: NewId, seat: Ref): Device {
      const device = new Device(id, seat.key);
      if (removedSeats.has(seat.key)) device.finish();
      else device.start();
      return device;
    }
  }

  host.offer(Manager, (id) => new Manager(id));
}
