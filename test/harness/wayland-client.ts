import { closeSync } from 'node:fs';
import { inspect } from 'node:util';
import { noteForFailure, onCleanUp } from './lifetime';
import { Hopeless, until } from './until';
import { signatureOf, WaylandObject, type WaylandEvent } from './wayland-object';
import { WaylandSocket } from './wayland-socket';
import { Decoder, encoders, message, string, uint } from './wire';

const describeEvent = ({ object, name, args }: WaylandEvent) =>
  `${object}.${name} ${inspect(args, { breakLength: Infinity })}`;

/** A scripted client. A protocol error that the test doesn't ask for, or a malformed event, fails the test. */
export class WaylandClient {
  /** Every event, in the order of arrival. */
  readonly log: WaylandEvent[] = [];
  readonly globals: { name: number; interface: string; version: number }[] = [];
  readonly display: WaylandObject;
  registry: WaylandObject;
  /** Whether pings are answered. */
  answersPings = true;
  private readonly socket: WaylandSocket;
  private readonly objects = new Map<number, WaylandObject>();
  private readonly singletons = new Map<string, WaylandObject>();
  private readonly freeIds: number[] = [];
  private readonly ownedFds = new Set<number>();
  private highestId = 0;
  private unread = Buffer.alloc(0);
  private fault: Error | null = null;
  /** Whether a protocol error may come without failing the test. */
  toleratesErrors = false;

  /** Connects and sends nothing. */
  constructor(socketPath: string | number) {
    this.socket = new WaylandSocket(socketPath, (bytes) => this.receive(bytes));
    this.display = this.create('wl_display', 1).on('delete_id', ({ id }) => this.freeId(id));
    onCleanUp(() => {
      this.close();
      noteForFailure("a scripted client's last events", this.log.slice(-15).map(describeEvent).join('\n'));
      if (this.fault) throw this.fault;
      if (this.display.last('error') && !this.toleratesErrors) throw new Error(this.describeEnd());
    });
  }

  /** A number is a connected socket. */
  static async connect(socketPath: string | number) {
    const client = new WaylandClient(socketPath);
    const { globals } = client;
    client.registry = client.display
      .get_registry()
      .on('global', (global) => globals.push(global))
      .on('global_remove', ({ name }) => {
        const index = globals.findIndex((global) => global.name === name);
        if (index >= 0) globals.splice(index, 1);
      });
    await client.roundtrip();
    return client;
  }

  get connected() {
    return this.socket.open;
  }

  /** Binds an entry of `globals`, or the first with that interface, by default at its highest version. */
  bind(which: string | { name: number; interface: string; version: number }, version?: number) {
    const global = typeof which === 'string' ? this.globals.find((one) => one.interface === which) : which;
    if (!global) throw new Error(`${which} is not offered`);
    const object = this.create(global.interface, version ?? global.version);
    const newId = [string(global.interface), uint(object.version), uint(object.id)];
    this.write(message(this.registry.id, 0, uint(global.name), ...newId));
    if (object.pong) object.on('ping', ({ serial }) => this.answersPings && object.pong(serial));
    if (!this.singletons.has(global.interface)) this.singletons.set(global.interface, object);
    return object;
  }

  /** The first object that was bound for this interface. Binds one if there is none. */
  global(interfaceName: string) {
    if (this.singletons.get(interfaceName)?.destroyed) this.singletons.delete(interfaceName);
    return this.singletons.get(interfaceName) ?? this.bind(interfaceName);
  }

  /** Takes an id as libwayland does: the last one freed, or else the next. */
  create(interfaceName: string, version: number, id = this.freeIds.pop() ?? ++this.highestId) {
    const object = new WaylandObject(this, interfaceName, id, version);
    this.objects.set(id, object);
    return object;
  }

  request(target: WaylandObject, name: string, values: unknown[]) {
    const { requests } = signatureOf(target.interfaceName);
    const opcode = requests.findIndex((request) => request.name === name);
    const { args, destructor } = requests[opcode];
    const given = args.filter(({ type }) => type !== 'new_id');
    if (values.length !== given.length)
      throw new Error(`${target}.${name} takes (${given.map((arg) => arg.name).join(', ')})`);
    let created;
    const fds = [];
    const parts = args.flatMap(({ type, interfaceName }) => {
      if (type === 'new_id') return uint((created = this.create(interfaceName, target.version)).id);
      if (type !== 'fd') return encoders[type](values.shift());
      fds.push(values.shift());
      return [];
    });
    this.write(message(target.id, opcode, ...parts), fds);
    if (destructor) target.destroyed = true;
    if (created?.pong) created.on('ping', ({ serial }) => this.answersPings && created.pong(serial));
    return created;
  }

  /** Sends any bytes. The caller keeps its descriptors. */
  write(bytes: Buffer, fds: number[] = []) {
    this.socket.write(bytes, fds);
  }

  /** Sends now what would otherwise go at the next `await`. */
  flush() {
    this.socket.flush();
  }

  /** Resolves when the socket has taken all that was written. */
  drained() {
    return until(() => this.socket.drained, 'the requests to be sent');
  }

  async roundtrip() {
    await this.display.sync().next('done');
  }

  /** Like `until`, but gives up at once when the connection ends. */
  until<T>(condition: () => T | Promise<T>, what = String(condition)) {
    return until(async () => {
      const ended = !this.connected;
      const value = await condition();
      if (!value && ended) throw new Hopeless(`${this.describeEnd()}, while waiting for ${what}`);
      return value;
    }, what);
  }

  /** Waits for `wl_display.error`. */
  async protocolError() {
    this.toleratesErrors = true;
    const { object_id: object, code, message } = await this.display.next('error');
    return { interface: object.interfaceName, code, message };
  }

  /** Waits for the daemon to hang up, with or without an error. */
  async disconnected() {
    this.toleratesErrors = true;
    await until(() => !this.connected, 'the daemon to disconnect the client');
  }

  /** The names of the events of these objects, in order: `['wl_pointer.enter', 'wl_pointer.frame']`. */
  eventNames(...objects: WaylandObject[]) {
    return this.log
      .filter(({ object }) => objects.includes(object))
      .map(({ object, name }) => `${object.interfaceName}.${name}`);
  }

  /** Stops reading, as a busy program does. */
  pause() {
    this.socket.setPaused(true);
  }

  resume() {
    this.socket.setPaused(false);
  }

  /** Descriptors from events are closed with the client, unless the test takes them over. */
  takeFd(fd: number) {
    this.ownedFds.delete(fd);
    return fd;
  }

  close() {
    this.socket.close();
    for (const fd of this.ownedFds) closeSync(fd);
    this.ownedFds.clear();
  }

  private describeEnd() {
    const error = this.display.last('error');
    if (error) return `protocol error ${error.code} on ${error.object_id}: ${error.message}`;
    return this.fault?.message ?? 'the connection was closed';
  }

  private freeId(id: number) {
    if (!this.objects.delete(id)) throw new Error(`delete_id names ${id}, which is not in use`);
    this.freeIds.push(id);
  }

  private receive(bytes: Buffer) {
    this.unread = Buffer.concat([this.unread, bytes]);
    try {
      while (this.connected && this.unread.length >= 8 && this.unread.length >= this.unread.readUInt16LE(6)) {
        const event = this.unread.subarray(0, this.unread.readUInt16LE(6));
        this.unread = this.unread.subarray(event.length);
        this.dispatch(event.readUInt32LE(0), event.readUInt16LE(4), new Decoder(event.subarray(8)));
      }
    } catch (error) {
      this.fault = error;
      this.socket.close();
    }
  }

  private dispatch(id: number, opcode: number, decoder: Decoder) {
    const object = this.find(id);
    const signature = signatureOf(object.interfaceName).events[opcode];
    if (!signature || signature.since > object.version)
      throw new Error(`${object} of version ${object.version} got event ${signature?.name ?? opcode}`);
    const { name } = signature;
    const args = {};
    for (const arg of signature.args) {
      args[arg.name] = this.decode(arg, decoder, object);
      if (args[arg.name] === null && !arg.nullable) throw new Error(`${object}.${name}: ${arg.name} is null`);
    }
    if (!decoder.finished) throw new Error(`${object}.${name} has the wrong length`);
    if (object.destroyed) return;
    const event = { object, name, args };
    this.log.push(event);
    object.deliver(event);
  }

  private decode({ type, interfaceName }, decoder: Decoder, target: WaylandObject) {
    if (type === 'new_id') return this.create(interfaceName, target.version, decoder.uint());
    if (type === 'object') {
      const id = decoder.uint();
      return id === 0 ? null : this.find(id);
    }
    if (type !== 'fd') return decoder[type]();
    const fd = this.socket.fds.shift();
    if (fd === undefined) throw new Error(`an event of ${target} came without its descriptor`);
    this.ownedFds.add(fd);
    return fd;
  }

  private find(id: number) {
    const object = this.objects.get(id);
    if (!object) throw new Error(`an event names object ${id}, which does not exist`);
    return object;
  }
}
