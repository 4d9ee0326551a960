import type { ClientSlot } from '#shared/actor/client-table';
import { empty } from '#shared/lists';
import type { Service } from '#shared/services';
import type { ClientId } from '#shared/wire/ref';
import { WordReader } from '#shared/wire/words';
import type { EventQueue } from './event-queue';
import type { Incoming } from './incoming';
import { interfaceNamed } from './interfaces';
import { limits } from './limits';
import type { ObjectTable, WireObject } from './object-table';
import type { Registry, RegistryWatcher } from './registry';
import { invalidArgument, RequestCodec } from './request-codec';
import type { RequestPlan } from './request-plan';
import type { Router } from './router';
import { SpentObjects } from './spent-objects';
import type { Tracer } from './trace';
import { displayId, type WireError } from './wire-error';

const callbackDoneOpcode = 0;

/** Why the pump stopped. */
export type Need = 'bytes' | 'descriptors' | 'actors';

export interface PumpParts {
  readonly clientId: ClientId;
  /** Whether it may use the globals that watch or drive the desktop. */
  readonly privileged: boolean;
  /** The actors that the client waits for. A bind may add one, through `needs`. */
  readonly awaited: ReadonlySet<Service>;
  /** Returns whether that actor runs. */
  readonly needs: (service: Service) => boolean;
  readonly slot: Pick<ClientSlot, 'inFlight' | 'drainedOrAwait' | 'countRoundTrip'>;
  readonly incoming: Incoming;
  readonly objects: ObjectTable;
  readonly events: EventQueue;
  readonly registry: Registry;
  readonly router: Router;
  readonly tracer: Tracer | null;
  readonly nextSerial: () => number;
}

/** Takes one client's requests in order: routes them to the actors, and answers `wl_display` and `wl_registry`. */
export class RequestPump {
  readonly registries: RegistryWatcher[] = [];
  private readonly codec: RequestCodec;
  private readonly spent: SpentObjects;
  /** The callback of a `wl_display.sync` that waits for the actors. */
  private barrier: WireObject | null = null;
  /**
   * Ids that the client has destroyed. Their `delete_id` waits for the actors, because an error about
   * an earlier request may still name one, and libwayland can't read an error for an id that is free.
   */
  private readonly destroyedIds: number[] = [];
  private idsAreDue = false;

  constructor(private readonly parts: PumpParts) {
    this.codec = new RequestCodec(parts.incoming, parts.objects);
    this.spent = new SpentObjects(parts.objects, parts.router);
    parts.objects.add(displayId, interfaceNamed('wl_display'), 1, 0);
  }

  get owesIds(): boolean {
    return this.destroyedIds.length > 0;
  }

  /** Whether to `run` again when the actors have caught up. */
  get awaitsActors(): boolean {
    return this.idsAreDue && this.owesIds;
  }

  run(): Need {
    const { router, slot, clientId } = this.parts;
    if (this.owesIds && slot.inFlight === 0) this.freeIds();
    let need: Need;
    try {
      need = this.takeAll();
    } finally {
      router.post(clientId);
    }
    const isAhead = slot.inFlight >= limits.inFlight || this.destroyedIds.length >= limits.unfreedIds;
    if (need === 'actors' || !(isAhead || this.awaitsActors)) return need;
    if (!slot.drainedOrAwait()) return isAhead ? 'actors' : need;
    this.freeIds();
    return need;
  }

  /** Ids are otherwise freed when the client next writes, which spares a wake-up for each frame's regions. */
  hastenIds(): void {
    this.idsAreDue = this.owesIds;
  }

  /** The error for a pump that has needed descriptors for too long. */
  missingDescriptor(): WireError {
    const target = this.codec.target();
    return invalidArgument(target, this.codec.request(target), 'a file descriptor', 'is missing');
  }

  private takeAll(): Need {
    const { incoming, awaited } = this.parts;
    while (awaited.size === 0 && this.passBarrier()) {
      const length = incoming.nextLength;
      if (length === 0) return 'bytes';
      if (!this.take(length)) return 'descriptors';
      incoming.at += length;
    }
    return 'actors';
  }

  private freeIds(): void {
    for (const wireId of this.destroyedIds) this.parts.events.freeId(wireId);
    empty(this.destroyedIds);
    this.idsAreDue = false;
    const { departingSurfaces } = this.parts.events;
    if (departingSurfaces.size > 0) departingSurfaces.clear();
  }

  private take(length: number): boolean {
    const { incoming, router, objects, events, tracer } = this.parts;
    const wireId = incoming.buffer.words[incoming.at];
    if (objects.isForgotten(wireId)) {
      this.spent.takeRequest(wireId, incoming.buffer.words[incoming.at + 1] & 0xffff);
      this.destroyedIds.push(wireId);
      return true;
    }
    const target = this.codec.target();
    const plan = this.codec.request(target);
    this.codec.validate(target, plan, length);
    if (plan.fdCount > incoming.fds.length) return false;
    tracer?.request(incoming.buffer, incoming.at, incoming.fds);
    if (plan.forGateway) this.answer(target, plan);
    else this.codec.translate(target, plan, router.open(plan.route));
    this.spent.note(target, plan);
    if (plan.signature.destructor) {
      objects.remove(target);
      this.destroyedIds.push(target.wireId);
      if (target.signature.name === 'wl_surface') events.departingSurfaces.set(target.handle, target.wireId);
    }
    return true;
  }

  private answer(target: WireObject, { signature, args: [{ objectType }] }: RequestPlan): void {
    const { incoming, objects, events, registry, router, privileged, needs } = this.parts;
    const args = new WordReader(incoming.buffer);
    args.at = incoming.at + 2;
    if (!objectType) return registry.bind(target, args, router, privileged, needs);
    if (signature.name === 'destroy_registry') return this.destroyRegistry(args.uint());
    const created = objects.add(args.uint(), objectType, 1, 0);
    if (signature.name === 'sync') {
      this.barrier = created;
    } else {
      const watcher = { wireId: created.wireId, events, privileged };
      this.registries.push(watcher);
      registry.list(watcher);
    }
  }

  private destroyRegistry(wireId: number): void {
    const registry = this.parts.objects.get(wireId);
    if (!registry) return;
    this.registries.splice(
      this.registries.findIndex((watcher) => watcher.wireId === wireId),
      1,
    );
    this.parts.objects.remove(registry);
    this.destroyedIds.push(wireId);
  }

  private passBarrier(): boolean {
    if (!this.barrier) return true;
    const { router, slot, events, clientId, nextSerial } = this.parts;
    router.post(clientId);
    if (!slot.drainedOrAwait()) return false;
    if (this.owesIds) this.freeIds();
    events.send(this.barrier.wireId, callbackDoneOpcode, (event) => event.int(nextSerial()));
    events.retire(this.barrier);
    slot.countRoundTrip();
    this.barrier = null;
    return true;
  }
}
