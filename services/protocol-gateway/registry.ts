import { WlDisplayError } from '#protocols/wayland';
import { bindRequest, requestHeader, type GlobalOffer } from '#shared/messages/gateway';
import type { Service } from '#shared/services';
import type { WordReader } from '#shared/wire/words';
import type { EventQueue } from './event-queue';
import { interfaceNamed } from './interfaces';
import type { WireObject } from './object-table';
import { writeNewId } from './request-codec';
import type { Router } from './router';
import type { VersionCaps } from './version-caps';
import { WireError } from './wire-error';

const globalOpcode = 0;
const globalRemoveOpcode = 1;

/** A client's `wl_registry`. */
export interface RegistryWatcher {
  readonly wireId: number;
  readonly events: EventQueue;
  readonly versionCaps: VersionCaps;
}

/** The globals that the actors offer. A global's name is its place in the list, from 1. */
export class Registry {
  /** Withdrawn ones stay, because a client may bind one before it has heard. */
  private readonly globals: GlobalOffer[] = [];
  private readonly withdrawn = new Set<GlobalOffer>();

  add(offer: GlobalOffer, watchers: readonly RegistryWatcher[]): void {
    const name = this.globals.push(offer);
    for (const watcher of watchers) announce(watcher, name, offer);
  }

  remove(owner: Service, number: number, watchers: readonly RegistryWatcher[]): void {
    const name = this.globals.findLastIndex((offer) => offer.owner === owner && offer.number === number) + 1;
    if (name === 0 || this.withdrawn.has(this.globals[name - 1])) return;
    this.withdrawn.add(this.globals[name - 1]);
    for (const { wireId, events } of watchers)
      events.send(wireId, globalRemoveOpcode, (event) => event.int(name));
  }

  list(watcher: RegistryWatcher): void {
    this.globals.forEach((offer, index) => {
      if (!this.withdrawn.has(offer)) announce(watcher, index + 1, offer);
    });
  }

  /** `wl_registry.bind`, whose arguments are well formed. */
  bind(registry: WireObject, args: WordReader, router: Router): void {
    const [name, interfaceName, version, wireId] = [args.uint(), args.string(), args.uint(), args.uint()];
    const refuse = (reason: string): WireError =>
      new WireError(WlDisplayError.invalidObject, reason, registry.wireId);
    const offer = this.globals[name - 1] as GlobalOffer | undefined;
    if (!offer) throw refuse(`invalid global ${interfaceName} (${name})`);
    if (offer.interfaceName !== interfaceName) {
      throw refuse(
        `invalid interface for global ${name}: have ${interfaceName}, wanted ${offer.interfaceName}`,
      );
    }
    if (version === 0 || version > offer.version) {
      throw refuse(
        `invalid version for global ${interfaceName} (${name}): have ${offer.version}, wanted ${version}`,
      );
    }
    const object = registry.table.add(wireId, interfaceNamed(interfaceName), version, offer.key);
    const { requests } = router.batchFor(offer.owner);
    writeNewId(requests.int(requestHeader(bindRequest, 0, 5)).int(offer.number), object);
  }
}

function announce(
  { wireId, events, versionCaps }: RegistryWatcher,
  name: number,
  { interfaceName, version }: GlobalOffer,
): void {
  events.send(wireId, globalOpcode, (event) =>
    event
      .int(name)
      .string(interfaceName)
      .int(Math.min(version, versionCaps[interfaceName] ?? version)),
  );
}
