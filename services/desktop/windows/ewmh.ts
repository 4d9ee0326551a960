import { link } from '#shared/actor/messaging';
import { withSameCause } from '#shared/actor/same-cause';
import { coalesce } from '#shared/coalesce';
import { bridgeCatchUp, type CatchUp } from '#shared/messages/catch-up';
import type { Client } from '#shared/wayland/client';
import { Quota } from '#shared/wayland/quota';
import type { ClientId } from '#shared/wire/ref';
import { internAtoms } from '#shared/x/atoms';
import type { XConnection } from '#shared/x/connection';
import { EventMask } from '#shared/x/events';
import { getWords } from '#shared/x/properties';
import { limits } from '../limits';
import { atomNames, type EwmhAtoms } from './atoms';
import { getStrings, readTask, sourcesOfTask, type Task } from './task';

const mostWorkspaces = 256;
const quota = new Quota(limits.windowLists, 'lists of toplevels or workspaces');

/** The desktop as the window manager describes it. */
export interface DesktopState {
  /** Oldest first. */
  readonly tasks: readonly Task[];
  readonly active: number;
  readonly workspaceNames: readonly string[];
  readonly currentWorkspace: number;
}

export interface DesktopObserver {
  readonly client: Client;
  desktopChanged(state: DesktopState): void;
}

/** Follows the window manager's windows and workspaces, for as long as anyone observes them. */
export class Ewmh {
  state: DesktopState = { tasks: [], active: 0, workspaceNames: [], currentWorkspace: 0 };
  private readonly observers = new Set<DesktopObserver>();
  private readonly bridge: CatchUp;

  private watched = new Set<number>();
  /** What each watched window was when last read, unless it has changed since. */
  private readonly tasks = new Map<number, Promise<Task | null>>();

  static async open(x: XConnection): Promise<Ewmh> {
    return new Ewmh(x, await internAtoms(x, atomNames));
  }

  private constructor(
    readonly x: XConnection,
    readonly atoms: EwmhAtoms,
  ) {
    this.bridge = link(x.actor, bridgeCatchUp);
    const ofTask = sourcesOfTask(atoms);
    const {
      _NET_CLIENT_LIST,
      _NET_ACTIVE_WINDOW,
      _NET_CURRENT_DESKTOP,
      _NET_NUMBER_OF_DESKTOPS,
      _NET_DESKTOP_NAMES,
    } = atoms;
    const ofRoot = [
      _NET_CLIENT_LIST,
      _NET_ACTIVE_WINDOW,
      _NET_CURRENT_DESKTOP,
      _NET_NUMBER_OF_DESKTOPS,
      _NET_DESKTOP_NAMES,
    ];
    const changed = (window: number): unknown =>
      (this.tasks.delete(window) || window === x.root) && this.refresh();
    x.on(
      'PropertyNotify',
      ({ window, atom }) => (window === x.root ? ofRoot : ofTask).includes(atom) && changed(window),
    );
    x.on('ConfigureNotify', ({ window }) => changed(window));
    // i3 writes its list again only when the stacking order changes.
    x.on('DestroyNotify', ({ window }) => changed(window));
    x.actor.gauge('desktopObservers', () => this.observers.size);
  }

  /** The client's next round trip brings it the present state. */
  add(observer: DesktopObserver): void {
    const { x } = this;
    quota.charge(observer.client, 1);
    this.observers.add(observer);
    x.changeWindowAttributes(x.root, { eventMask: EventMask.propertyChange });
    void x.actor.holdBarrier(this.refresh());
  }

  remove(observer: DesktopObserver): void {
    if (!this.observers.delete(observer)) return;
    quota.charge(observer.client, -1);
    if (this.observers.size > 0) return;
    this.x.changeWindowAttributes(this.x.root, { eventMask: 0 });
    this.watch([]);
  }

  /** An observer may have outlived its object, for the sake of its handles. */
  forget(client: ClientId): void {
    for (const observer of this.observers) if (observer.client.id === client) this.remove(observer);
  }

  /** The client's next round trip brings what the window manager made of it. */
  ask(window: number, type: number, data: readonly number[]): void {
    const { x } = this;
    x.tellWindowManager(window, type, data);
    x.afterRoundTrip(withSameCause(x.actor, () => this.bridge.catchUp()));
  }

  refreshIfObserved(): void {
    if (this.observers.size > 0) void this.x.actor.holdBarrier(this.refresh());
  }

  /** Resolves when the observers have heard of all that happened before this call. */
  private readonly refresh = coalesce(() =>
    this.read().catch((error: unknown) => this.x.actor.onFault(error)),
  );

  private async read(): Promise<void> {
    const { x, atoms } = this;
    const words = (name: number): Promise<number[]> => getWords(x, x.root, name);
    const [windows, [active = 0], [currentWorkspace = 0], [count = 0], names] = await Promise.all([
      words(atoms._NET_CLIENT_LIST),
      words(atoms._NET_ACTIVE_WINDOW),
      words(atoms._NET_CURRENT_DESKTOP),
      words(atoms._NET_NUMBER_OF_DESKTOPS),
      getStrings(x, x.root, atoms._NET_DESKTOP_NAMES, 1 << 16),
    ]);
    if (this.observers.size === 0) return;
    this.watch(windows);
    const tasks = await Promise.all([...this.watched].map((window) => this.taskOf(window)));
    const workspaceNames = Array.from({ length: Math.min(count, mostWorkspaces) }, (_, index) =>
      (names[index] || String(index + 1)).slice(0, limits.textBytes),
    );
    this.state = { tasks: tasks.filter((task) => task !== null), active, workspaceNames, currentWorkspace };
    for (const observer of this.observers) x.actor.guard(() => observer.desktopChanged(this.state));
  }

  private taskOf(window: number): Promise<Task | null> {
    const task = this.tasks.get(window) ?? readTask(this.x, this.atoms, window);
    this.tasks.set(window, task);
    return task;
  }

  private watch(windows: readonly number[]): void {
    const { x, watched: before } = this;
    const now = (this.watched = new Set(windows.filter((window) => window !== 0 && window !== x.root)));
    const select = (window: number, eventMask: number): void =>
      x.sendCoreUnchecked('ChangeWindowAttributes', window, { eventMask });
    for (const window of before) {
      if (now.has(window)) continue;
      select(window, 0);
      this.tasks.delete(window);
    }
    for (const window of now)
      if (!before.has(window)) select(window, EventMask.propertyChange | EventMask.structureNotify);
  }
}
