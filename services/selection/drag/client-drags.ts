import type { Point } from '#shared/geometry/rect';
import type { DragRequests } from '#shared/messages/drag';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';
import type { DataDevice } from '../wayland/data-device';
import type { DataSource } from '../wayland/data-source';
import { ClientDrag, type DragServices } from './client-drag';

interface Request {
  readonly client: ClientId;
  readonly source: Ref | null;
  readonly icon: Handle | null;
}

/** The drags that Wayland programs begin: one held by each seat, and any whose drops are being read. */
export class ClientDrags implements DragRequests {
  /** By seat, until input has checked the serial. */
  private readonly requests = new Map<number, Request>();
  private readonly drags = new Set<ClientDrag>();

  constructor(private readonly services: DragServices) {
    const { host } = services.surfaces;
    host.actor.gauge('clientDrags', () => this.requests.size + this.drags.size);
    host.actor.onReplaced('input', () => {
      for (const seat of [...this.requests.keys()]) this.ended(seat, false, 0);
      for (const drag of this.drags) if (drag.held) drag.cancel();
    });
    host.actor.onStop(() => {
      for (const request of this.requests.values()) this.refuse(request);
      for (const drag of this.drags) drag.cancel();
    });
    host.onClientGone((client) => {
      for (const drag of this.drags) if (drag.start.client === client) drag.cancel();
    });
  }

  startDrag(device: Ref, source: Ref | null, origin: Ref, icon: Handle | null, serial: number): void {
    const request = { client: device.clientId, source, icon };
    const seat = (this.services.surfaces.host.find(device) as DataDevice | undefined)?.seat;
    if (seat === undefined || this.requests.has(seat) || this.heldBy(seat)) return this.refuse(request);
    this.requests.set(seat, request);
    this.services.grabs.beginDrag(seat, origin, serial);
  }

  moved(seat: number, rootPosition: Point, modifiers: number, time: number): void {
    const request = this.takeRequest(seat);
    if (request) this.begin(seat, request);
    this.heldBy(seat)?.moved(rootPosition, modifiers, time);
  }

  ended(seat: number, dropped: boolean, time: number): void {
    const request = this.takeRequest(seat);
    if (request) this.refuse(request);
    this.heldBy(seat)?.released(dropped, time);
  }

  private begin(seat: number, request: Request): void {
    const source = this.sourceOf(request);
    if (request.source && (!source || source.content.used)) {
      this.services.grabs.abortDrag(seat);
      return this.refuse(request);
    }
    const drag = new ClientDrag(this.services, { ...request, seat, source }, () => this.drags.delete(drag));
    this.drags.add(drag);
  }

  private refuse(request: Request): void {
    if (request.icon !== null) this.services.icons.dropIcon(request.icon);
    const source = this.sourceOf(request);
    if (!source?.content.used) source?.cancelDrag();
  }

  /** Looked up late: `start_drag` comes by way of surface, and might overtake the requests that made its source. */
  private sourceOf({ source }: Request): DataSource | null {
    return (source && (this.services.surfaces.host.find(source) as DataSource | undefined)) ?? null;
  }

  private takeRequest(seat: number): Request | undefined {
    const request = this.requests.get(seat);
    this.requests.delete(seat);
    return request;
  }

  private heldBy(seat: number): ClientDrag | undefined {
    return [...this.drags].find((drag) => drag.held && drag.start.seat === seat);
  }
}
