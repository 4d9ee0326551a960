import { closeSync } from 'node:fs';
import { signatures } from '#protocols/table';
import { WlDisplayError } from '#protocols/wayland';
import type { Actor } from '#shared/actor/actor';
import { mostClients } from '#shared/actor/client-table';
import { link } from '#shared/actor/messaging';
import { onOrder, report } from '#shared/actor/run-actor';
import {
  clientDepartures,
  WireRecord,
  type ClientDepartures,
  type GatewayControl,
  type GlobalOffer,
} from '#shared/messages/gateway';
import { services, startsOnDemand, type Service } from '#shared/services';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { WordReader } from '#shared/wire/words';
import { Connection, type ConnectionContext } from './connection';
import { closeEventFds } from './event-queue';
import type { Listener } from './listener';
import { Handles } from './object-table';
import { promisedGlobals } from './on-demand';
import { Privileges } from './privileges';
import { Registry, type RegistryWatcher } from './registry';
import { Router } from './router';
import { Sandboxes } from './sandboxes';
import { displayId } from './wire-error';

/** All connections, and what the actors ask of them. */
export class Gateway implements GatewayControl, ConnectionContext {
  readonly handles = new Handles();
  readonly registry = new Registry((owner) => this.demand(owner));
  readonly router: Router;
  readonly held = new Set<Connection>();
  readonly unflushed: Connection[] = [];
  readonly rebuilding = new Set<Service>();
  private readonly connections = new Map<ClientId, Connection>();
  private readonly rowsInUse = new Set<number>();
  /** Those that no client has demanded yet. */
  private readonly unstarted: Set<Service>;
  /** Those that the daemon starts with, until they are ready. */
  private readonly starting: Set<Service>;
  private readonly objectOwners: ClientDepartures[];
  private readonly sandboxes: Sandboxes;
  private readonly privileges: Privileges;
  /** New threads that are ready, but whose clients still wait. */
  private readonly unbuilt: Service[] = [];
  private isServing = false;
  private lastClientId = 0;

  constructor(
    readonly actor: Actor,
    private readonly listener: Listener,
  ) {
    this.unstarted = new Set(services.filter((one) => startsOnDemand(one) && actor.isAbsent(one)));
    this.starting = new Set(services.filter((one) => one !== actor.service && !this.unstarted.has(one)));
    this.sandboxes = new Sandboxes(listener, (socket, name) => this.admit(socket, name));
    actor.gauge('sandboxes', () => this.sandboxes.count);
    this.router = new Router(actor);
    this.privileges = new Privileges(actor);
    const owners = new Set(
      signatures.map(({ owner }) => owner).filter((owner) => owner !== 'protocol-gateway'),
    );
    this.objectOwners = [...owners].map((owner) => link(actor, clientDepartures(owner)));
    actor.handle(WireRecord.events, (record, client) => this.acceptEvents(record, client));
    actor.afterReceiving(() => this.held.forEach((connection) => connection.resume()));
    actor.beforeFlush(() => this.flush());
    actor.askForRecovery = () =>
      this.failClient(
        actor.culprit,
        null,
        WlDisplayError.implementation,
        'the compositor failed to handle a message',
      );
    actor.onReplaced(null, (service) =>
      this.serviceReplaced(
        service,
        [...owners].some((owner) => owner === service),
      ),
    );
    onOrder('disconnect', ({ client, reason }) =>
      actor.turn(() => this.failClient(client, null, WlDisplayError.implementation, reason)),
    );
    onOrder('rehearse', ({ socket }) => actor.turn(() => this.admitRehearsal(socket)));
    onOrder('census', () =>
      this.connections.forEach((one) => actor.log.info(`census client ${one.summary}`)),
    );
    actor.gauge('clients', () => this.connections.size);
    actor.gauge('handles', () => this.handles.objects.size);
  }

  /** Clients are served once every global is there or promised, because many never look again. */
  serviceReady(service: Service): void {
    const { starting, actor } = this;
    const wasStarting = starting.delete(service);
    if (wasStarting) this.registry.withdrawAwaitedFrom(service, this.allRegistries());
    // A new thread makes us forget what is in flight, so a sync would no longer wait for a late input.
    if (this.rebuilding.has(service)) this.unbuilt.push(service);
    if (!this.isServing || starting.size === 0) for (const one of this.unbuilt.splice(0)) this.rebuild(one);
    const isLate = (one: Service): boolean => one === 'input' && actor.config.inputStartsLate;
    if (!wasStarting || ![...starting].every(isLate)) return;
    if (!this.isServing) this.serve();
    report({ type: starting.size > 0 ? 'awaitsInput' : 'serving' });
  }

  leftOldRings(): void {
    this.actor.clients.forgetInFlight();
  }

  addGlobal(offer: GlobalOffer): void {
    this.registry.add(offer, this.allRegistries());
  }

  removeGlobal(owner: Service, number: number): void {
    this.registry.remove(owner, number, this.allRegistries());
  }

  addSandbox(client: ClientId, listenFd: number, closeFd: number, name: string): void {
    const refusal = this.sandboxes.add(listenFd, closeFd, name);
    if (refusal)
      this.failClient(
        client,
        null,
        WlDisplayError.implementation,
        `cannot serve a security context: ${refusal}`,
      );
  }

  failClient(client: ClientId, object: Ref | null, code: number, reason: string): void {
    const connection = this.connections.get(client);
    // An object may have died since, even by the very request at fault. The client still knows its id.
    const wireId = object ? (connection?.objects.withHandle(object.handle) ?? object).wireId : displayId;
    connection?.fail(wireId || displayId, code, reason);
  }

  onDrained({ id }: Connection): void {
    for (const owner of this.objectOwners) owner.clientDrained(id);
  }

  onClosed({ id }: Connection): void {
    this.connections.delete(id);
    this.rowsInUse.delete(id % mostClients);
    this.actor.log.debug?.(`client ${id} left`);
    if (this.connections.size === 0) report({ type: 'lastClientLeft' });
    // As the client's own messages, these keep its row taken until every actor has forgotten it.
    this.actor.onBehalfOf(id, () => this.objectOwners.forEach((owner) => owner.clientGone(id)));
    if (!this.hasPrograms) this.endRehearsal();
  }

  private get hasPrograms(): boolean {
    return [...this.connections.values()].some(({ slot }) => !slot.isRehearsal);
  }

  private admitRehearsal(socket: number): void {
    if (this.hasPrograms) this.admit(socket, null);
    else closeSync(socket);
  }

  /** Nothing is to wait for it: neither the daemon's end, nor an actor that makes the windows again. */
  private endRehearsal(): void {
    for (const connection of this.connections.values()) if (connection.slot.isRehearsal) connection.close();
  }

  /** Requests for a late input wait on its ring. Those for an absent service wait in the journal. */
  private serve(): void {
    this.isServing = true;
    for (const owner of [...this.starting, ...this.unstarted])
      for (const offer of promisedGlobals(owner)) this.addGlobal(offer);
    for (const owner of this.unstarted) this.registry.orphanAllOf(owner);
    this.listener.serve(
      (socket) => this.admit(socket, null),
      () => this.actor.log.warn('refused a client: out of descriptors'),
    );
  }

  /** Requests wait for the new thread, unless there is no display for it. */
  private demand(service: Service): void {
    if (!this.unstarted.delete(service)) return;
    if (!this.actor.isAbsent('window-manager-bridge')) this.rebuilding.add(service);
    report({ type: 'demanded', service });
  }

  private serviceReplaced(service: Service, ownsObjects: boolean): void {
    for (const connection of this.connections.values()) connection.skipLostEvents();
    this.actor.clients.forgetInFlight();
    if (!startsOnDemand(service)) this.endRehearsal();
    if (!ownsObjects) return;
    // Without a thread, its requests only go into the journal, so that programs can go on working.
    if (this.actor.isAbsent(service)) this.rebuilding.delete(service);
    else this.rebuilding.add(service);
    this.registry.orphanAllOf(service);
  }

  private rebuild(service: Service): void {
    this.rebuilding.delete(service);
    this.registry.withdrawAwaitedFrom(service, this.allRegistries());
    for (const connection of this.connections.values()) connection.rebuild(service);
  }

  private admit(socket: number, sandbox: string | null): void {
    const standing = this.privileges.standingOf(socket, sandbox !== null);
    for (let tries = 0; tries < mostClients; tries++) {
      const id = (this.lastClientId = (this.lastClientId % 0x7fffffff) + 1);
      if (this.rowsInUse.has(id % mostClients) || this.actor.clients.slot(id).inFlight > 0) continue;
      this.rowsInUse.add(id % mostClients);
      this.connections.set(id, new Connection(id, socket, standing, this));
      this.actor.log.debug?.(
        `client ${id} is pid ${this.actor.clients.slot(id).pid}${sandbox ? `, in the sandbox ${sandbox}` : ''}`,
      );
      return;
    }
    closeSync(socket);
    this.actor.log.warn(`refused a client: ${mostClients} are connected`);
  }

  private acceptEvents(record: WordReader, client: ClientId): void {
    const connection = this.connections.get(client);
    if (connection) return connection.acceptEvents(record);
    record.int();
    closeEventFds(record.ints());
  }

  /** The caller is about to write to them all. */
  private allRegistries(): RegistryWatcher[] {
    for (const connection of this.connections.values()) connection.flushSoon();
    return [...this.connections.values()].flatMap((connection) => connection.registries);
  }

  private flush(): void {
    for (let connection = this.unflushed.pop(); connection; connection = this.unflushed.pop())
      connection.flush();
  }
}
