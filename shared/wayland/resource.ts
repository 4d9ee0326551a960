import { destroyOpcode } from '#shared/messages/gateway';
import type { ClientId, Handle, Ref } from '#shared/wire/ref';
import type { AddonOwner } from './addon';
import type { Client } from './client';
import type { EventWriter } from './event-writer';

/** A protocol object that waits for its implementation. Pass it to a `Resource`'s constructor. */
export interface NewId {
  readonly client: Client;
  readonly handle: Handle;
  readonly wireId: number;
  readonly key: number;
  readonly version: number;
}

/** A protocol object in the actor that owns it. Each interface has a generated subclass. */
export abstract class Resource implements Ref {
  readonly client: Client;
  readonly clientId: ClientId;
  readonly handle: Handle;
  readonly wireId: number;
  readonly key: number;
  readonly version: number;
  /** False once it is destroyed. Its events are then dropped. */
  alive = true;
  addons: AddonOwner['addons'] = null;

  constructor(id: NewId) {
    this.client = id.client;
    this.clientId = id.client.id;
    this.handle = id.handle;
    this.wireId = id.wireId;
    this.key = id.key;
    this.version = id.version;
    id.client.objects.add(id.handle, this);
  }

  /** This object as plain data, for a message to another actor. */
  get ref(): Ref {
    return { clientId: this.clientId, handle: this.handle, wireId: this.wireId, key: this.key };
  }

  /** An id for an object that one of this one's events will announce. */
  childId(): NewId {
    const { client, key, version } = this;
    return { client, handle: client.table.nextServerHandle(), wireId: 0, key, version };
  }

  /** Called by the runtime: after a destructor, and for all that a client leaves behind, newest first. */
  dispose(): void {
    if (!this.alive) return;
    this.alive = false;
    this.client.objects.delete(this.handle);
    this.cleanUp();
  }

  /** Ends an object that has no destructor request, and whose last event will never be due. Its id is freed. */
  abandon(): void {
    this.event(destroyOpcode, 0)?.viaGateway().end();
    this.dispose();
  }

  /** Override to let go of what the object holds. It runs once, however the object ends. */
  protected cleanUp(): void {}

  /** Starts an event, unless the object is dead or too old for it. */
  protected event(opcode: number, since: number): EventWriter | null {
    return this.alive && this.version >= since ? this.client.beginEvent(this, opcode) : null;
  }
}
