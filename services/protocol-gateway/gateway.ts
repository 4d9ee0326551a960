import { closeSync } from 'node:fs';
import { signatures } from '#protocols/table';
import { WlDisplayError } from '#protocols/wayland';
import type { Actor } from '#shared/actor/actor';
import { mostClients } from '#shared/actor/client-table';
import { link } from '#shared/actor/messaging';
import { report } from '#shared/actor/reports';
import { onOrder } from '#shared/actor/run-actor';
import {
  clientDepartures,
  launches,
  WireRecord,
  type ClientDepartures,
  type GatewayControl,
  type GlobalOffer,
} from '#shared/messages/gateway';
import { isComplete } from '#shared/messages/supervisor';
import type { Service } from '#shared/services';
import { system } from '#shared/native/system';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { WordReader } from '#shared/wire/words';
import { Connection, type ConnectionContext } from './connection';
import { closeEventFds } from './event-queue';
import { Listener } from './listener';
import { promisedGlobals } from './interfaces';
import { Handles } from './object-table';
import { Privileges } from './privileges';
import { Registry, type RegistryWatcher } from './registry';
import { Router } from './router';
import { Sandboxes } from './sandboxes';
import { displayId } from './wire-error';

const tidyMilliseconds = 15_000;

const objectOwners = [...new Set(signatures.map(({ owner }) => owner))].filter(
  (owner) => owner !== 'protocol-gateway',
);

/** All connections, and what the actors ask of them. */
export class Gateway implements GatewayControl, ConnectionContext {
  readonly handles = new Handles();
  readonly registry = new Registry();
  readonly router: Router;
  readonly held = new Set<Connection>();
  readonly unflushed: Connection[] = [];
  private readonly connections = new Map<ClientId, Connection>();
  private readonly rowsInUse = new Set<number>();
  private readonly departures: ClientDepartures[];
  private readonly listener: Listener;
  private readonly sandboxes: Sandboxes;
  private readonly privileges: Privileges;
  /** The latest life of each service that has been given the clients' objects. */
  private readonly rebuilt = new Map<Service, number>();
  private readonly demanded = new Set<Service>();
  /** The listening socket that each client came by, and those whose last client the supervisor waits for. */
  private readonly entrances = new Map<ClientId, number>();
  private readonly emptying = new Set<number>();
  private lastClientId = 0;
  /** Some time after a client has come or gone, the compiler and any icon's thread have freed what they took. */
  private readonly tidying = setTimeout(() => system.trimMemory(), tidyMilliseconds).unref();

  constructor(readonly actor: Actor) {
    this.listener = new Listener(actor.log);
    this.sandboxes = new Sandboxes(this.listener, (socket, name) => this.admit(socket, name));
    actor.gauge('sandboxes', () => this.sandboxes.count);
    this.router = new Router(actor);
    this.privileges = new Privileges(actor);
    this.departures = objectOwners.map((owner) => link(actor, clientDepartures(owner)));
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
    actor.onReplaced(null, (service, hasEnded) => hasEnded && this.threadEnded(service));
    onOrder('actors', () => actor.turn(() => this.followTable()));
    onOrder('listen', ({ socket, startupId }) => this.listen(socket, startupId));
    onOrder('stopListening', ({ socket }) => this.listener.remove(socket));
    onOrder('awaitNoClients', ({ socket }) => {
      this.emptying.add(socket);
      this.reportIfDeserted(socket, false);
    });
    onOrder('disconnect', ({ client, reason }) =>
      actor.turn(() => this.failClient(client, null, WlDisplayError.implementation, reason)),
    );
    onOrder('census', () =>
      this.connections.forEach((one) => actor.log.info(`census client ${one.summary}`)),
    );
    actor.gauge('clients', () => this.connections.size);
    actor.gauge('handles', () => this.handles.objects.size);
  }

  demand(service: Service): void {
    if (!this.demanded.has(service)) report({ type: 'demanded', service });
    this.demanded.add(service);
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

  listGlobalFirst(owner: Service, number: number): void {
    this.registry.listFirst(owner, number);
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
    for (const owner of this.departures) owner.clientDrained(id);
  }

  onClosed({ id }: Connection): void {
    this.connections.delete(id);
    this.tidying.refresh();
    this.rowsInUse.delete(id % mostClients);
    this.actor.log.debug?.(`client ${id} left`);
    // As the client's own messages, these keep its row taken until every actor has forgotten it.
    this.actor.onBehalfOf(id, () => this.departures.forEach((owner) => owner.clientGone(id)));
    const entrance = this.entrances.get(id) ?? -1;
    this.entrances.delete(id);
    if (this.emptying.has(entrance)) setImmediate(() => this.reportIfDeserted(entrance, true));
  }

  private listen(listening: number, startupId: string | null): void {
    this.listener.add(listening, (socket) => {
      const client = this.admit(socket, null);
      if (client === null) return;
      this.entrances.set(client, listening);
      if (startupId)
        this.actor.onBehalfOf(client, () => link(this.actor, launches).launchedAs(client, startupId));
    });
  }

  private reportIfDeserted(socket: number, waited: boolean): void {
    if (![...this.entrances.values()].includes(socket) && this.emptying.delete(socket))
      report({ type: 'noClients', socket, waited });
  }

  private threadEnded(service: Service): void {
    for (const connection of this.connections.values()) connection.skipLostEvents();
    this.actor.clients.forgetInFlight();
    this.registry.orphanAllOf(service);
  }

  private followTable(): void {
    const { actor, registry, connections, rebuilt } = this;
    for (const service of objectOwners) {
      const { life, phase } = actor.table[service];
      if (phase === 'running' && rebuilt.get(service) === life) continue;
      if (phase === 'running') {
        rebuilt.set(service, life);
        registry.withdrawOrphansOf(service, this.allRegistries());
      }
      for (const connection of connections.values()) connection.follow(service);
    }
    for (const connection of this.held) connection.resume();
    if (this.listener.isServing || !isComplete(actor.table)) return;
    for (const offer of promisedGlobals) if (!rebuilt.has(offer.owner)) registry.promise(offer);
    this.listener.serve();
  }

  private admit(socket: number, sandbox: string | null): ClientId | null {
    const standing = this.privileges.standingOf(socket, sandbox !== null);
    for (let tries = 0; tries < mostClients; tries++) {
      const id = (this.lastClientId = (this.lastClientId % 0x7fffffff) + 1);
      if (this.rowsInUse.has(id % mostClients) || this.actor.clients.slot(id).inFlight > 0) continue;
      this.rowsInUse.add(id % mostClients);
      this.connections.set(id, new Connection(id, socket, standing, this));
      this.tidying.refresh();
      this.actor.log.debug?.(
        `client ${id} is pid ${this.actor.clients.slot(id).pid}${sandbox ? `, in the sandbox ${sandbox}` : ''}`,
      );
      return id;
    }
    closeSync(socket);
    this.actor.log.warn(`refused a client: ${mostClients} are connected`);
    return null;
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
