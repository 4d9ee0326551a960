import { WlDisplayError } from '#protocols/wayland';
import type { ClientSlot } from '#shared/actor/client-table';
import { HandleMap } from '#shared/wire/handle-map';
import type { Handle } from '#shared/wire/ref';
import type { InterfaceSignature } from './interfaces';
import type { History } from './journal';
import { limits } from './limits';
import { WireError } from './wire-error';

export const firstServerId = 0xff000000;

export interface WireObject {
  readonly table: ObjectTable;
  readonly wireId: number;
  readonly handle: Handle;
  readonly signature: InterfaceSignature;
  readonly version: number;
  readonly key: number;
  history: History | null;
  /** Whether we have sent its last event for an actor that has gone. */
  isLost: boolean;
}

export function nameOf(object: WireObject): string {
  return `${object.signature.name}@${object.wireId}`;
}

/** Every client's objects, by handle. */
export class Handles {
  readonly objects = new HandleMap<WireObject>();
  private last = 0;
  private wrapped = false;

  /** A number comes again only after two thousand million others, and never while its object lives. */
  next(): Handle {
    do {
      this.wrapped ||= this.last === 0x7fffffff;
      this.last = this.last === 0x7fffffff ? 1 : this.last + 1;
    } while (this.wrapped && this.objects.get(this.last));
    return this.last;
  }
}

/** One client's objects, by wire id. */
export class ObjectTable {
  /** Null for a free id. One up to `highestId` that is missing belongs to a forgotten object. */
  private readonly clientMade = new Map<number, WireObject | null>();
  private highestId = 0;
  private readonly serverMade: (WireObject | null)[] = [];
  private readonly freeServerIds: number[] = [];

  constructor(
    private readonly handles: Handles,
    private readonly slot: Pick<ClientSlot, 'setLive' | 'hasEnded' | 'noteCompositor'>,
  ) {}

  get(wireId: number): WireObject | null {
    const object =
      (wireId < firstServerId ? this.clientMade.get(wireId) : this.serverMade[wireId - firstServerId]) ??
      null;
    if (!object || !this.slot.hasEnded(wireId)) return object;
    this.remove(object);
    return null;
  }

  withHandle(handle: Handle): WireObject | null {
    const object = this.handles.objects.get(handle);
    return object?.table === this ? object : null;
  }

  /** Clients must number their objects densely: a new id is a freed one, or the next. */
  isFree(wireId: number): boolean {
    return wireId === this.highestId + 1 || (this.clientMade.has(wireId) && this.get(wireId) === null);
  }

  /** The client keeps the id, and may still destroy it, but it costs us nothing. */
  forget(object: WireObject): void {
    this.remove(object);
    this.clientMade.delete(object.wireId);
  }

  isForgotten(wireId: number): boolean {
    const { clientMade, highestId } = this;
    return clientMade.size < highestId && wireId > 0 && wireId <= highestId && !clientMade.has(wireId);
  }

  freeForgotten(wireId: number): void {
    checkRoom(this.clientMade.size + 1);
    this.clientMade.set(wireId, null);
  }

  add(wireId: number, signature: InterfaceSignature, version: number, key: number): WireObject {
    if (wireId > this.highestId) checkRoom(this.clientMade.size + 1);
    this.highestId = Math.max(this.highestId, wireId);
    const object = {
      table: this,
      wireId,
      handle: this.handles.next(),
      signature,
      version,
      key,
      history: null,
      isLost: false,
    };
    this.clientMade.set(wireId, object);
    this.handles.objects.add(object.handle, object);
    this.slot.setLive(wireId, object.handle);
    if (signature.name === 'wl_compositor') this.slot.noteCompositor();
    return object;
  }

  /** Adds an object that an event of `parent` announces. */
  announce(handle: Handle, signature: InterfaceSignature, { version, key }: WireObject): WireObject {
    const wireId = this.freeServerIds.pop() ?? firstServerId + this.serverMade.length;
    checkRoom(wireId - firstServerId);
    const object = { table: this, wireId, handle, signature, version, key, history: null, isLost: false };
    this.serverMade[wireId - firstServerId] = object;
    this.handles.objects.add(handle, object);
    return object;
  }

  remove({ wireId, handle }: WireObject): void {
    this.handles.objects.delete(handle);
    if (wireId < firstServerId) {
      this.clientMade.set(wireId, null);
      this.slot.setLive(wireId, 0);
    } else {
      this.serverMade[wireId - firstServerId] = null;
      this.freeServerIds.push(wireId);
    }
  }

  all(): WireObject[] {
    return [...this.clientMade.values(), ...this.serverMade].filter((object) => object !== null);
  }

  clear(): void {
    for (const object of this.all()) this.remove(object);
  }
}

function checkRoom(count: number): void {
  if (count > limits.objects)
    throw new WireError(WlDisplayError.noMemory, `more than ${limits.objects} objects`);
}
