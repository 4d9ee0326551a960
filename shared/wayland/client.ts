import type { ClientSlot, ClientTable } from '#shared/actor/client-table';
import { HandleMap } from '#shared/wire/handle-map';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { AddonOwner } from './addon';
import { EventWriter } from './event-writer';
import type { RequestReader } from './request-reader';
import type { Resource } from './resource';

/** A Wayland client as one actor knows it. */
export class Client {
  /** The objects that this actor owns. */
  readonly objects = new HandleMap<Resource>();
  /** The version at which it last bound each of this actor's globals, by interface. */
  readonly boundVersions = new Map<string, number>();
  requests: RequestReader | null = null;
  readonly events = new EventWriter(64);
  readonly slot: ClientSlot;
  /** False after a protocol error or a disconnection. Its requests are then ignored. */
  connected = true;
  /** While positive, its events stay in `events`. */
  holds = 0;
  addons: AddonOwner['addons'] = null;

  constructor(
    readonly id: ClientId,
    readonly table: ClientTable,
    private readonly onFirstEvent: (client: Client) => void,
  ) {
    this.slot = table.slot(id);
  }

  get pid(): number {
    return this.slot.pid;
  }

  /** Whether its socket is full, so that events which later ones replace are better held back. */
  get congested(): boolean {
    return this.slot.congested;
  }

  beginEvent(target: Ref, opcode: number): EventWriter | null {
    if (!this.connected) return null;
    if (this.events.length === 0) this.onFirstEvent(this);
    return this.events.begin(target, opcode);
  }
}
