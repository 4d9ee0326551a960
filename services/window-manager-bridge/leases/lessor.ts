import { closeSync, readdirSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { link } from '#shared/actor/messaging';
import { leaseEvents, type LeasableConnector, type LeaseEvents, type Leasing } from '#shared/messages/leases';
import { drm } from '#shared/native/drm';
import type { XConnection } from '#shared/x/connection';
import { connectForLeases, type LeaseConnection } from '../native/lease';
import { identityOf } from '../screen/edid';
import type { ScreenWatcher } from '../screen/screen-watcher';
import { SpareOutputs, type SpareOutput } from './spare-outputs';

interface Lease {
  readonly xid: number;
  readonly outputs: readonly SpareOutput[];
}

/** Lends displays that are no part of the desktop to clients, through RandR 1.6. */
export class Lessor implements Leasing {
  private readonly surface: LeaseEvents;
  private readonly leases = new Map<number, Lease>();
  private offered: readonly LeasableConnector[] | null = null;
  /** Each step reads X's state and then acts on it, so they take turns. */
  private queue = Promise.resolve();
  private reviewIsQueued = false;

  private outputs: SpareOutputs | null = null;
  private connection: LeaseConnection | null = null;
  private devicePath = '';

  constructor(
    private readonly x: XConnection,
    private readonly screen: ScreenWatcher,
  ) {
    this.surface = link(x.actor, leaseEvents);
  }

  watch(device: number): void {
    const { randr } = this.screen;
    const path = randr?.canLease && primaryNodeOf(device);
    if (!path) return this.surface.offered(null, []);
    this.devicePath = path;
    this.outputs ??= new SpareOutputs(this.x, randr, () => this.reviewSoon());
    this.reviewSoon();
  }

  request(number: number, ids: readonly number[]): void {
    this.enqueue(async () => {
      const spare = (await this.outputs?.list()) ?? [];
      const outputs = ids.flatMap((id) => spare.find(({ output }) => output === id) ?? []);
      const crtcs = outputs.length === ids.length && chooseCrtcs(outputs);
      if (!crtcs) return this.surface.ended(number);
      const connection = (this.connection ??= connectForLeases(this.x.actor.config.display, this.x.root));
      const xid = connection.generateId();
      const fd = connection.createLease(xid, Uint32Array.from(crtcs), Uint32Array.from(ids));
      if (fd < 0) return this.surface.ended(number);
      this.leases.set(number, { xid, outputs });
      this.x.actor.descriptors.assign(fd, 'surface');
      this.surface.granted(number, fd);
    });
    this.reviewSoon();
  }

  revoke(number: number): void {
    this.enqueue(() => this.terminate(number));
    this.reviewSoon();
  }

  private terminate(number: number): void {
    const lease = this.leases.get(number);
    if (lease) this.connection?.terminateLease(lease.xid);
    this.leases.delete(number);
  }

  private enqueue(step: () => void | Promise<void>): void {
    this.queue = this.queue.then(step).catch((error: unknown) => this.x.actor.onFault(error));
  }

  private reviewSoon(): void {
    if (!this.reviewIsQueued) this.enqueue(() => this.review());
    this.reviewIsQueued = true;
  }

  private async review(): Promise<void> {
    const { outputs: spare } = this;
    this.reviewIsQueued = false;
    if (!spare) return;
    for (const [number, { outputs }] of this.leases) {
      const stillLeased = await Promise.all(outputs.map(({ output }) => spare.isLeased(output)));
      if (stillLeased.every(Boolean) && this.arePluggedIn(outputs)) continue;
      this.terminate(number);
      this.surface.ended(number);
    }
    const connectors = (await spare.list()).map(({ output, connectorId, name, edid }) => {
      const { make, model } = identityOf(edid);
      return { output, connectorId, name, description: `${make} ${model} (${name})` };
    });
    if (!isDeepStrictEqual(connectors, this.offered)) this.surface.offered(this.devicePath, connectors);
    this.offered = connectors;
  }

  /** X calls every leased output disconnected, so only the kernel can tell. */
  private arePluggedIn(outputs: readonly SpareOutput[]): boolean {
    const fd = drm().openWithoutMaster(this.devicePath);
    if (fd < 0) return true;
    const connected = outputs.every(({ connectorId }) => drm().isConnected(fd, connectorId));
    closeSync(fd);
    return connected;
  }
}

/** A different CRTC for each output, or null if there are too few. */
function chooseCrtcs(
  outputs: readonly SpareOutput[],
  taken: readonly number[] = [],
): readonly number[] | null {
  if (taken.length === outputs.length) return taken;
  for (const crtc of outputs[taken.length].freeCrtcs) {
    const choice = !taken.includes(crtc) && chooseCrtcs(outputs, [...taken, crtc]);
    if (choice) return choice;
  }
  return null;
}

/** The path of a device's node that has the displays. DRI3 usually names its render node. */
function primaryNodeOf(device: number): string | null {
  const [major, minor] = [(device >> 8) & 0xfff, (device & 0xff) | ((device >>> 12) & 0xfff00)];
  try {
    const card = readdirSync(`/sys/dev/char/${major}:${minor}/device/drm`).find((name) =>
      /^card\d+$/.test(name),
    );
    return card ? `/dev/dri/${card}` : null;
  } catch {
    return null;
  }
}
