import { WlDisplayError } from '#protocols/wayland';
import type { GlobalOffer } from '#shared/messages/gateway';
import type { Service } from '#shared/services';
import type { WordReader } from '#shared/wire/words';
import type { EventQueue } from './event-queue';
import { interfaceNamed } from './interfaces';
import { keepsJournal, recordCreation, writeBind } from './journal';
import type { WireObject } from './object-table';
import { privilegedGlobals } from './privileges';
import type { Router } from './router';
import { WireError } from './wire-error';

const globalOpcode = 0;
const globalRemoveOpcode = 1;

/** A client's `wl_registry`. */
export interface RegistryWatcher {
  readonly wireId: number;
  readonly events: EventQueue;
  readonly privileged: boolean;
}

/** The globals that the actors offer. A global's name is its place in the list, from 1. */
export class Registry {
  /** Withdrawn ones stay, because a client may bind one before it has heard. */
  private readonly globals: GlobalOffer[] = [];
  private readonly withdrawn = new Set<number>();
  /** Promised, or offered by a thread that has ended, and not by its owner's present one. */
  private readonly orphaned = new Set<number>();
  /** By interface, the one to list before the others. */
  private readonly leaders = new Map<string, number>();

  add(offer: GlobalOffer, watchers: readonly RegistryWatcher[]): void {
    const known = this.orphansOf(offer.owner).find((name) => isSame(this.globals[name - 1], offer));
    const name = known ?? this.globals.length + 1;
    this.globals[name - 1] = offer;
    this.orphaned.delete(name);
    if (!known) for (const watcher of watchers) announce(watcher, name, offer);
  }

  /** Lists a global whose actor has yet to run. That withdraws it if this X server can't serve it. */
  promise(offer: GlobalOffer): void {
    if (!this.globals.some((known) => isSame(known, offer))) this.orphaned.add(this.globals.push(offer));
  }

  remove(owner: Service, number: number, watchers: readonly RegistryWatcher[]): void {
    for (const name of this.namesOf(owner)) if (this.numberOf(name) === number) this.withdraw(name, watchers);
  }

  listFirst(owner: Service, number: number): void {
    for (const name of this.namesOf(owner))
      if (this.numberOf(name) === number) this.leaders.set(this.globals[name - 1].interfaceName, name);
  }

  /** Clients keep the globals that the owner's replacement offers again. */
  orphanAllOf(owner: Service): void {
    for (const name of this.namesOf(owner)) this.orphaned.add(name);
  }

  /** For a service that has offered all that it starts with. */
  withdrawOrphansOf(owner: Service, watchers: readonly RegistryWatcher[]): void {
    for (const name of this.orphansOf(owner)) this.withdraw(name, watchers);
  }

  /** The number by which its owner knows a global, or null if its owner doesn't. */
  readonly numberOf = (name: number): number | null =>
    this.orphaned.has(name) ? null : this.globals[name - 1].number;

  /**
   * `wl_compositor` comes first, whichever actor started first. Qt makes its data device as soon as it hears of the
   * globals for it, and one made before `wl_compositor` is bound would be told of the selection too early.
   */
  list(watcher: RegistryWatcher): void {
    const names = this.globals.map((_, index) => index + 1).filter((name) => !this.withdrawn.has(name));
    const rankOf = (name: number): number =>
      this.globals[name - 1].interfaceName === 'wl_compositor' ? 0 : 1;
    names.sort((a, b) => rankOf(a) - rankOf(b));
    for (const [interfaceName, leader] of this.leaders) {
      const first = names.findIndex((name) => this.globals[name - 1].interfaceName === interfaceName);
      if (names.includes(leader)) names.splice(first, 0, ...names.splice(names.indexOf(leader), 1));
    }
    for (const name of names) announce(watcher, name, this.globals[name - 1]);
  }

  /** `wl_registry.bind`, whose arguments are well formed. The owner hears of it now if `isRunning`, and otherwise from the journal. */
  bind(
    registry: WireObject,
    args: WordReader,
    router: Router,
    privileged: boolean,
    isRunning: (owner: Service) => boolean,
  ): void {
    const [name, interfaceName, version, wireId] = [args.uint(), args.string(), args.uint(), args.uint()];
    const refuse = (reason: string): WireError =>
      new WireError(WlDisplayError.invalidObject, reason, registry.wireId);
    const offer = this.globals[name - 1] as GlobalOffer | undefined;
    if (!offer || !mayUse(offer, privileged)) throw refuse(`invalid global ${interfaceName} (${name})`);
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
    if (keepsJournal(offer.owner)) recordCreation(object, name, []);
    if (isRunning(offer.owner) && !this.orphaned.has(name))
      writeBind(router.batchFor(offer.owner).requests, offer.number, object);
  }

  private namesOf(owner: Service): number[] {
    return this.globals.flatMap((offer, index) => (offer.owner === owner ? [index + 1] : []));
  }

  private orphansOf(owner: Service): number[] {
    return this.namesOf(owner).filter((name) => this.orphaned.has(name) && !this.withdrawn.has(name));
  }

  private withdraw(name: number, watchers: readonly RegistryWatcher[]): void {
    if (this.withdrawn.has(name)) return;
    this.withdrawn.add(name);
    for (const { wireId, events, privileged } of watchers)
      if (mayUse(this.globals[name - 1], privileged))
        events.send(wireId, globalRemoveOpcode, (event) => event.int(name));
  }
}

function isSame(one: GlobalOffer, other: GlobalOffer): boolean {
  return one.interfaceName === other.interfaceName && one.key === other.key;
}

function mayUse({ interfaceName }: Pick<GlobalOffer, 'interfaceName'>, privileged: boolean): boolean {
  return privileged || !privilegedGlobals.has(interfaceName);
}

function announce(
  { wireId, events, privileged }: RegistryWatcher,
  name: number,
  { interfaceName, version }: GlobalOffer,
): void {
  if (!mayUse({ interfaceName }, privileged)) return;
  events.send(wireId, globalOpcode, (event) => event.int(name).string(interfaceName).int(version));
}
