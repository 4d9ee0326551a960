import { inspect } from 'node:util';
import { signatures } from '#protocols/table';
import type { WaylandClient } from './wayland-client';

export interface WaylandEvent {
  object: WaylandObject;
  name: string;
  /** By their names in the signature. Objects are `WaylandObject`s and arrays are `Buffer`s. */
  args: Record<string, any>;
}

export function signatureOf(interfaceName: string) {
  const signature = signatures.find(({ name }) => name === interfaceName);
  if (!signature) throw new Error(`no signature file has the interface ${interfaceName}`);
  return signature;
}

/**
 * A protocol object, with a method for each request under the protocol's own name. A new id is left
 * out of the arguments and returned: `compositor.create_surface()`.
 */
export class WaylandObject {
  [request: string]: any;
  readonly #client: WaylandClient;
  readonly #events: WaylandEvent[] = [];
  readonly #taken = new Set<WaylandEvent>();
  readonly #listeners = [];

  constructor(
    client: WaylandClient,
    readonly interfaceName: string,
    readonly id: number,
    readonly version: number,
  ) {
    this.#client = client;
    // Hidden, so that `toEqual` and its report see only which object this is.
    const hide = (name, value) => Object.defineProperty(this, name, { value, writable: true });
    hide('destroyed', false);
    const { requests, enums } = signatureOf(interfaceName);
    hide('enums', enums);
    for (const { name } of requests) hide(name, (...args) => client.request(this, name, args));
  }

  get client() {
    return this.#client;
  }

  /** All that it has received, oldest first. */
  get events() {
    return this.#events;
  }

  /** The arguments of each event of that name so far. */
  all(name: string) {
    this.#checkName(name);
    return this.#events.filter((event) => event.name === name).map(({ args }) => args);
  }

  last(name: string) {
    return this.all(name).at(-1);
  }

  /** The arguments of the oldest matching event that no `next` has returned. It may have come already. */
  async next(name: string, matches = (_args) => true) {
    this.#checkName(name);
    const take = () => {
      const found = this.#events.find(
        (event) => event.name === name && !this.#taken.has(event) && matches(event.args),
      );
      if (found) this.#taken.add(found);
      return found;
    };
    return (await this.#client.until(take, `${this}.${name}`)).args;
  }

  /** Drops the events so far from `events`, `all`, `last` and `next`. */
  forget() {
    this.#events.length = 0;
  }

  on(name: string, listener: (args: Record<string, any>) => void) {
    this.#checkName(name);
    this.#listeners.push({ name, listener });
    return this;
  }

  deliver(event: WaylandEvent) {
    this.#events.push(event);
    for (const { name, listener } of this.#listeners) if (name === event.name) listener(event.args);
  }

  toString() {
    return `${this.interfaceName}#${this.id}`;
  }

  [inspect.custom]() {
    return this.toString();
  }

  #checkName(name: string) {
    if (!signatureOf(this.interfaceName).events.some((event) => event.name === name))
      throw new Error(`${this.interfaceName} has no event ${name}`);
  }
}
