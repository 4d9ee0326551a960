import { closeSync } from 'node:fs';
import { signatures } from '#protocols/table';
import { Readiness, system, type Watcher } from '#shared/native/system';

const headerBytes = 8;
const readBytes = 2048;
/** Far more than a driver takes to compile a shader. */
const patienceMilliseconds = 60_000;

type InterfaceSignature = (typeof signatures)[number];
type Argument = number | string | ProbeObject | null;
/** An event's numbers and strings. Objects are their ids, and arrays are left out. */
export type EventArguments = readonly (number | string)[];

function wordsOf(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}

function encodeString(text: string): Buffer {
  const bytes = Buffer.from(`${text}\0`);
  return Buffer.concat([wordsOf(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

/** A client's side of an object. */
export class ProbeObject {
  /** The last event of each name. */
  readonly last = new Map<string, EventArguments>();
  onEvent: ((name: string, args: EventArguments) => void) | null = null;

  constructor(
    private readonly client: ProbeClient,
    readonly id: number,
    readonly signature: InterfaceSignature,
  ) {}

  /** New ids are left out of `values`. Returns the new object, or else this one. */
  send(name: string, ...values: Argument[]): ProbeObject {
    const opcode = this.signature.requests.findIndex((request) => request.name === name);
    const parts: Buffer[] = [];
    const fds: number[] = [];
    let created: ProbeObject | null = null;
    for (const { type, interfaceName } of this.signature.requests[opcode].args) {
      if (type === 'new_id') {
        const wanted = interfaceName ?? String(values.shift());
        created = this.client.createObject(wanted);
        if (!interfaceName) parts.push(encodeString(wanted), wordsOf(Number(values.shift())));
        parts.push(wordsOf(created.id));
        continue;
      }
      const value = values.shift() ?? 0;
      if (typeof value === 'string') parts.push(encodeString(value));
      else if (value instanceof ProbeObject) parts.push(wordsOf(value.id));
      else if (type === 'fd') fds.push(value);
      else parts.push(wordsOf(type === 'fixed' ? value * 256 : value));
    }
    const body = Buffer.concat(parts);
    this.client.write(
      Buffer.concat([wordsOf(this.id, ((headerBytes + body.length) << 16) | opcode), body]),
      fds,
    );
    return created ?? this;
  }

  /** Resolves with the first of these events that it has had. */
  async event(...names: string[]): Promise<[name: string, args: EventArguments]> {
    const name = await this.client.until(() => names.find((one) => this.last.has(one)), names[0]);
    return [name, this.last.get(name) ?? []];
  }

  receive(opcode: number, body: Buffer): void {
    const { name, args } = this.signature.events[opcode];
    const values: (number | string)[] = [];
    let at = 0;
    for (const { type } of args.filter((arg) => arg.type !== 'fd')) {
      const word = type === 'int' ? body.readInt32LE(at) : body.readUInt32LE(at);
      at += 4;
      if (type === 'string') values.push(body.toString('utf8', at, at + word - 1));
      if (type === 'string' || type === 'array') at += (word + 3) & ~3;
      else values.push(word);
    }
    this.last.set(name, values);
    this.onEvent?.(name, values);
  }
}

/** As much of a Wayland client as `-check` needs. */
export class ProbeClient {
  readonly globals: { readonly name: number; readonly interfaceName: string }[] = [];
  private readonly objects: ProbeObject[] = [];
  private readonly freeIds: number[] = [];
  private readonly unsent: Buffer[] = [];
  private readonly bound = new Map<string, ProbeObject>();
  private readonly watcher: Watcher;
  private readonly display = this.createObject('wl_display');
  private readonly registry: ProbeObject;
  private unread = Buffer.alloc(0);
  private failure: string | null = null;
  private wake = (): void => {};

  /** It owns `socket`. */
  static async greet(socket: number): Promise<ProbeClient> {
    const client = new ProbeClient(socket);
    await client.roundTrip().catch((error: unknown) => {
      client.close();
      throw error;
    });
    return client;
  }

  private constructor(private readonly socket: number) {
    this.watcher = new system.Watcher(this.socket, () => this.read());
    this.watcher.watch(Readiness.readable);
    this.display.onEvent = (name, [id, , reason]) => {
      if (name === 'error') this.failure = `protocol error: ${reason}`;
      else this.freeIds.push(Number(id));
    };
    this.registry = this.display.send('get_registry');
    this.registry.onEvent = (event, [name, interfaceName]) =>
      event === 'global' && this.globals.push({ name: Number(name), interfaceName: String(interfaceName) });
  }

  offers(interfaceName: string): boolean {
    return this.globals.some((global) => global.interfaceName === interfaceName);
  }

  bindAll(interfaceName: string, version = 1): ProbeObject[] {
    return this.globals
      .filter((global) => global.interfaceName === interfaceName)
      .map(({ name }) => this.registry.send('bind', name, interfaceName, version));
  }

  global(interfaceName: string, version = 1): ProbeObject {
    const object = this.bound.get(interfaceName) ?? this.bindAll(interfaceName, version).at(0);
    if (!object) throw new Error(`${interfaceName} is not offered`);
    this.bound.set(interfaceName, object);
    return object;
  }

  async roundTrip(): Promise<void> {
    await this.display.send('sync').event('done');
  }

  /** Looks again after each batch of events. */
  async until<T>(look: () => T | undefined, what: string): Promise<T> {
    const timer = setTimeout(() => {
      this.failure ??= `no ${what} came`;
      this.wake();
    }, patienceMilliseconds);
    try {
      for (;;) {
        this.flush();
        const found = look();
        if (found !== undefined) return found;
        if (this.failure) throw new Error(this.failure);
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }

  createObject(interfaceName: string): ProbeObject {
    const signature = signatures.find(({ name }) => name === interfaceName);
    if (!signature) throw new Error(`there is no interface ${interfaceName}`);
    const object = new ProbeObject(this, this.freeIds.pop() ?? this.objects.length + 1, signature);
    this.objects[object.id - 1] = object;
    return object;
  }

  /** Requests go together, as with libwayland, when we next wait. The caller may close `fds` at once. */
  write(bytes: Buffer, fds: readonly number[]): void {
    this.unsent.push(bytes);
    if (fds.length > 0) this.flush(fds);
  }

  close(): void {
    this.watcher.close();
    closeSync(this.socket);
  }

  /** Requests are few and small, so the socket always has room. */
  private flush(fds?: readonly number[]): void {
    const bytes = Buffer.concat(this.unsent.splice(0));
    if (bytes.length > 0) system.send(this.socket, bytes, 0, bytes.length, fds);
  }

  private read(): void {
    const bytes = Buffer.allocUnsafe(readBytes);
    const fds: number[] = [];
    const count = system.receive(this.socket, bytes, 0, bytes.length, fds);
    for (const fd of fds) closeSync(fd);
    if (count <= 0) {
      this.failure ??= 'the daemon hung up';
      this.watcher.watch(Readiness.none);
    }
    let unread = Buffer.concat([this.unread, bytes.subarray(0, Math.max(0, count))]);
    while (unread.length >= headerBytes && unread.length >= unread.readUInt16LE(6)) {
      const size = unread.readUInt16LE(6);
      this.objects
        .at(unread.readUInt32LE(0) - 1)
        ?.receive(unread.readUInt16LE(4), unread.subarray(headerBytes, size));
      unread = unread.subarray(size);
    }
    this.unread = unread;
    this.wake();
  }
}
