import { closeSync } from 'node:fs';
import {
  WpDrmLeaseConnectorV1,
  WpDrmLeaseDeviceV1,
  WpDrmLeaseRequestV1,
  WpDrmLeaseRequestV1Error as RequestError,
  WpDrmLeaseV1,
} from '#protocols/drm-lease-v1';
import { link, serve } from '#shared/actor/messaging';
import {
  leaseEvents,
  leasing,
  type LeasableConnector,
  type LeaseEvents,
  type Leasing,
} from '#shared/messages/leases';
import { drm } from '#shared/native/drm';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Global } from '#shared/wayland/wayland-host';
import type { Context } from '../context';

/** One spell in which a connector is on offer. When it comes back, that is another. */
interface Offer extends LeasableConnector {
  withdrawn: boolean;
}

class Connector extends WpDrmLeaseConnectorV1 {
  constructor(
    id: NewId,
    readonly offer: Offer,
  ) {
    super(id);
  }
}

class Device extends WpDrmLeaseDeviceV1 {
  private readonly connectors = new Map<Offer, Connector>();

  constructor(
    id: NewId,
    private readonly lessor: Lessor,
  ) {
    super(id);
    // Without access to the device, as on another seat, there is nothing that the client could use.
    const fd = drm().openWithoutMaster(lessor.devicePath);
    if (fd < 0) return;
    lessor.devices.add(this);
    this.sendDrmFd(fd);
    this.update();
  }

  createLeaseRequest(id: NewId): Request {
    return new Request(id, this.lessor);
  }

  release(): void {
    this.sendReleased();
  }

  update(): void {
    for (const [offer, connector] of this.connectors) {
      if (!offer.withdrawn) continue;
      connector.sendWithdrawn();
      this.connectors.delete(offer);
    }
    for (const offer of this.lessor.offers) if (!this.connectors.has(offer)) this.announce(offer);
    this.sendDone();
  }

  protected override cleanUp(): void {
    this.lessor.devices.delete(this);
  }

  private announce(offer: Offer): void {
    const connector = new Connector(this.childId(), offer);
    this.connectors.set(offer, connector);
    this.sendConnector(connector);
    connector.sendName(offer.name);
    connector.sendDescription(offer.description);
    connector.sendConnectorId(offer.connectorId);
    connector.sendDone();
  }
}

/** X leases only from its screen's own device, so no connector can be of the wrong one. */
class Request extends WpDrmLeaseRequestV1 {
  private readonly offers = new Set<Offer>();

  constructor(
    id: NewId,
    private readonly lessor: Lessor,
  ) {
    super(id);
  }

  requestConnector({ offer }: Connector): void {
    if (this.offers.has(offer))
      throw new ProtocolError(this, RequestError.duplicateConnector, `${offer.name} is already requested`);
    this.offers.add(offer);
  }

  submit(id: NewId): Lease {
    if (this.offers.size === 0)
      throw new ProtocolError(this, RequestError.emptyLease, 'no connector is requested');
    return new Lease(id, this.lessor, [...this.offers]);
  }
}

class Lease extends WpDrmLeaseV1 {
  private readonly number: number;

  constructor(
    id: NewId,
    private readonly lessor: Lessor,
    offers: readonly Offer[],
  ) {
    super(id);
    this.number = lessor.context.nextId();
    if (offers.some(({ withdrawn }) => withdrawn)) {
      this.sendFinished();
    } else {
      lessor.leases.set(this.number, this);
      lessor.bridge.request(
        this.number,
        offers.map(({ output }) => output),
      );
    }
  }

  protected override cleanUp(): void {
    if (this.lessor.leases.delete(this.number)) this.lessor.bridge.revoke(this.number);
  }
}

/** Passes on what the bridge says of connectors and leases. */
class Lessor implements LeaseEvents {
  readonly bridge: Leasing;
  readonly devices = new Set<Device>();
  readonly leases = new Map<number, Lease>();
  devicePath = '';
  offers: readonly Offer[] = [];

  private device: number | null = null;
  private global: Global | null = null;

  /** `settle` runs once it is known whether there is anything to offer. */
  constructor(
    readonly context: Context,
    private readonly settle: () => void,
  ) {
    const { actor } = context;
    this.bridge = link(actor, leasing);
    actor.gauge('leases', () => this.leases.size);
    actor.onReplaced('window-manager-bridge', () => {
      for (const number of this.leases.keys()) this.ended(number);
      if (this.device !== null) this.bridge.watch(this.device);
    });
    // A renderer that can import dma-bufs has shown that X has a device, and that descriptors get through.
    context.rendererReady.listen((_, support) => {
      if (!support) this.offered((this.device = null), []);
      else if (this.device !== support.device) this.bridge.watch((this.device = support.device));
    });
  }

  offered(devicePath: string | null, connectors: readonly LeasableConnector[]): void {
    this.settle();
    if (devicePath !== this.devicePath) this.withdraw();
    if (!devicePath) return;
    this.global ??= this.context.host.offer(Device, (id) => new Device(id, this));
    this.devicePath = devicePath;
    const before = this.offers;
    this.offers = connectors.map(
      (connector) =>
        before.find(
          ({ output, description }) => output === connector.output && description === connector.description,
        ) ?? { ...connector, withdrawn: false },
    );
    for (const offer of before) offer.withdrawn = !this.offers.includes(offer);
    for (const device of this.devices) device.update();
  }

  granted(number: number, fd: number): void {
    const lease = this.leases.get(number);
    if (lease) lease.sendLeaseFd(fd);
    else closeSync(fd);
  }

  ended(number: number): void {
    this.leases.get(number)?.sendFinished();
    this.leases.delete(number);
  }

  /** Another display has another device, or none. */
  private withdraw(): void {
    for (const offer of this.offers) offer.withdrawn = true;
    this.offers = [];
    for (const device of this.devices) device.update();
    this.devices.clear();
    this.global?.withdraw();
    this.global = null;
  }
}

/** Resolves once the global is on offer, or known to be impossible. */
export function offerDrmLeases(context: Context): Promise<void> {
  return new Promise((settle) => serve(context.actor, leaseEvents, new Lessor(context, settle)));
}
