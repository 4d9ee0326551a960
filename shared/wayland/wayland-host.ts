import { closeSync } from 'node:fs';
import { noClient, type Actor } from '#shared/actor/actor';
import { link, serve } from '#shared/actor/messaging';
import { empty } from '#shared/lists';
import {
  bindRequest,
  clientDepartures,
  disposeRequest,
  fdCountOf,
  gatewayControl,
  requestOf,
  WireRecord,
  wordCountOf,
  type GatewayControl,
} from '#shared/messages/gateway';
import { xServices } from '#shared/services';
import type { ClientId, Ref } from '#shared/wire/ref';
import type { WordReader } from '#shared/wire/words';
import { Client } from './client';
import { LimitError, ProtocolError } from './protocol-error';
import { ObjectGone, RequestReader, type Dispatcher } from './request-reader';
import type { NewId, Resource } from './resource';

// From wl_display's error enum.
const noMemory = 2;
const implementationError = 3;

/** A generated class, or one that extends it. */
export type ResourceType<T extends Resource> = (abstract new (...args: never[]) => T) & {
  readonly interfaceName: string;
  readonly latestVersion: number;
};

export interface GlobalOptions {
  /** Lower than the signature file's, where this X server can't do more. */
  readonly version?: number;
  /** Tells apart globals of one interface. It reaches other actors in each `Ref`. */
  readonly key?: number;
}

export interface Global {
  /** A client may not have heard yet, so the factory must still return an (inert) object afterwards. */
  withdraw(): void;
  /** New registries then hear of it before the others of its interface. */
  listFirst(): void;
}

interface OwnGlobal {
  readonly interfaceName: string;
  readonly bind: (id: NewId) => Resource;
}

/** Makes an actor the owner of protocol objects: it takes their requests and sends their events. */
export class WaylandHost {
  private readonly clients = new Map<ClientId, Client>();
  private readonly withEvents: Client[] = [];
  /** By their numbers. */
  private readonly globals: OwnGlobal[] = [];
  private readonly departureListeners: ((client: ClientId) => void)[] = [];
  private readonly drainListeners: ((client: ClientId) => void)[] = [];
  private readonly gateway: GatewayControl;

  constructor(
    readonly actor: Actor,
    /** May be set later, if the handlers of other services' requests need this host first. */
    public dispatcher: Dispatcher = {},
  ) {
    this.gateway = link(actor, gatewayControl);
    actor.handle(WireRecord.requests, (record, client) => this.handleRequests(record, client));
    serve(actor, clientDepartures(actor.service), {
      clientDrained: (client) => this.drainListeners.forEach((listener) => listener(client)),
      clientGone: (client) => this.removeClient(client),
    });
    actor.beforeFlush(() => this.flushEvents());
    actor.onFault = (error) => this.blame(error);
    actor.gauge('objects', () =>
      [...this.clients.values()].reduce((sum, { objects }) => sum + objects.size, 0),
    );
    actor.gauge('clients', () => this.clients.size);
  }

  offer<T extends Resource>(
    type: ResourceType<T>,
    bind: (id: NewId) => T,
    options: GlobalOptions = {},
  ): Global {
    const { interfaceName, latestVersion } = type;
    const { version = latestVersion, key = 0 } = options;
    const owner = this.actor.service;
    const number = this.globals.push({ interfaceName, bind }) - 1;
    this.gateway.addGlobal({ owner, number, interfaceName, version, key });
    return {
      withdraw: () => this.gateway.removeGlobal(owner, number),
      listFirst: () => this.gateway.listGlobalFirst(owner, number),
    };
  }

  nextSerial(): number {
    return this.actor.clients.nextSerial();
  }

  /** One of this actor's objects, if it still lives. */
  find(ref: Ref): Resource | undefined {
    return this.clients.get(ref.clientId)?.objects.get(ref.handle);
  }

  /** `listener` runs after the client's objects are disposed. Other actors may still mention it later. */
  onClientGone(listener: (client: ClientId) => void): void {
    this.departureListeners.push(listener);
  }

  /** `listener` runs when a congested client has caught up. */
  onClientDrained(listener: (client: ClientId) => void): void {
    this.drainListeners.push(listener);
  }

  /** Keeps a client's events from now on back, so that another actor's can go first. Returns how to end that. */
  holdEvents(id: ClientId): () => void {
    const client = this.clients.get(id);
    if (!client) return () => {};
    this.flushEvents();
    client.holds++;
    return () => {
      if (--client.holds === 0) this.noteEvents(client);
    };
  }

  /** Ends a client that did nothing wrong, because the user asked. */
  disconnect(client: ClientId, reason: string): void {
    this.fail(client, null, implementationError, reason);
  }

  private handleRequests(record: WordReader, clientId: ClientId): void {
    const client = this.clients.get(clientId) ?? this.addClient(clientId);
    const reader = (client.requests ??= new RequestReader(record.source, client));
    reader.begin(record);
    let fdsEnd = 0;
    while (reader.at < reader.end) {
      const header = reader.int();
      const end = reader.at + wordCountOf(header);
      fdsEnd += fdCountOf(header);
      if (client.connected) this.handleRequest(requestOf(header), reader);
      while (reader.nextFd < fdsEnd) closeSync(reader.fd());
      reader.at = end;
    }
  }

  private handleRequest(request: number, reader: RequestReader): void {
    try {
      if (request === bindRequest) this.bind(reader);
      else if (request === disposeRequest) reader.object().dispose();
      else this.dispatcher[request](reader);
    } catch (error) {
      if (!(error instanceof ObjectGone)) this.blame(error);
    }
  }

  private bind(reader: RequestReader): void {
    const [global, id] = [this.globals[reader.int()], reader.newId()];
    id.client.boundVersions.set(global.interfaceName, id.version);
    global.bind(id);
  }

  private blame(error: unknown): void {
    if (error instanceof ProtocolError)
      return this.fail(error.object.clientId, error.object, error.code, error.message);
    if (error instanceof LimitError)
      return this.fail(error.client ?? this.actor.culprit, null, noMemory, error.message);
    const { actor } = this;
    actor.log.bug(error);
    // What a client asked for would fail again in a replacement. For anything else, that costs nobody a connection.
    const client = xServices.includes(actor.service) ? actor.cause : actor.culprit;
    if (client === noClient || !actor.clients.slot(client).connected) actor.askForRecovery(error);
    else this.fail(client, null, implementationError, 'the compositor failed to handle a request');
  }

  private fail(clientId: ClientId, object: Ref | null, code: number, reason: string): void {
    const client = this.clients.get(clientId);
    if (clientId === noClient || client?.connected === false) return;
    if (client) client.connected = false;
    // What the client was told before the error reaches it before the error.
    this.flushEvents();
    this.gateway.failClient(clientId, object, code, reason);
  }

  private addClient(id: ClientId): Client {
    const client = new Client(id, this.actor.clients, this.noteEvents);
    this.clients.set(id, client);
    return client;
  }

  private removeClient(id: ClientId): void {
    const client = this.clients.get(id);
    if (client) {
      client.connected = false;
      for (const object of client.objects.newestFirst()) this.actor.guard(() => object.dispose());
      this.clients.delete(id);
    }
    for (const listener of this.departureListeners) listener(id);
  }

  private readonly noteEvents = (client: Client): void => {
    this.withEvents.push(client);
    this.actor.flushSoon();
  };

  private flushEvents(): void {
    if (this.withEvents.length === 0) return;
    for (const client of this.withEvents) {
      if (client.holds > 0) continue;
      try {
        this.send(client);
      } catch (error) {
        // It can't be known what the client got, and the other clients' events must still go out.
        this.actor.log.bug(error);
        client.connected = false;
        this.gateway.failClient(
          client.id,
          null,
          implementationError,
          'the compositor failed to send an event',
        );
      }
      client.events.clear();
    }
    empty(this.withEvents);
  }

  private send({ id, events, slot }: Client): void {
    events.dropUnfinished();
    if (events.length === 0 || events.tryDirectWrite(slot)) return;
    events.forEachFd((fd) => this.actor.descriptors.assign(fd, 'protocol-gateway'));
    this.actor.post('protocol-gateway', WireRecord.events, id, (record) =>
      events.copyTo(record.int(slot.takeTicket())),
    );
  }
}
