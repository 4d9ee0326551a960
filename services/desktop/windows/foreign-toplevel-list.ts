import { randomBytes } from 'node:crypto';
import {
  ExtForeignToplevelHandleV1,
  ExtForeignToplevelListV1,
} from '#protocols/ext-foreign-toplevel-list-v1';
import type { NewId } from '#shared/wayland/resource';
import type { WaylandHost } from '#shared/wayland/wayland-host';
import type { DesktopObserver, DesktopState, Ewmh } from './ewmh';
import type { Task } from './task';
import { TaskHandles, type TaskHandle } from './task-handles';

export class ListedToplevel extends ExtForeignToplevelHandleV1 implements TaskHandle {
  /** Null once it has gone. */
  window: number | null = null;
  private told: Task | null = null;

  describe(task: Task, identifier: () => string): void {
    const { told } = this;
    if (task.title === told?.title && task.appId === told.appId) return;
    if (!told) this.sendIdentifier(identifier());
    if (task.title !== told?.title) this.sendTitle(task.title);
    if (task.appId !== told?.appId) this.sendAppId(task.appId);
    this.told = task;
    this.window = task.window;
    this.sendDone();
  }

  end(): void {
    this.window = null;
    this.sendClosed();
  }
}

/** Each must be the same for all clients, and never used again, which X's ids are. */
class Identifiers {
  private readonly byWindow = new Map<number, string>();

  of(window: number): string {
    const identifier =
      this.byWindow.get(window) ?? `${window.toString(16)}-${randomBytes(8).toString('hex')}`;
    this.byWindow.set(window, identifier);
    return identifier;
  }

  keepOnly(tasks: readonly Task[]): void {
    const present = new Set(tasks.map(({ window }) => window));
    for (const window of this.byWindow.keys()) if (!present.has(window)) this.byWindow.delete(window);
  }
}

class List extends ExtForeignToplevelListV1 implements DesktopObserver {
  private readonly handles = new TaskHandles<ListedToplevel>();
  private stopped = false;

  constructor(
    id: NewId,
    private readonly ewmh: Ewmh,
    private readonly identifiers: Identifiers,
  ) {
    super(id);
    ewmh.add(this);
  }

  stop(): void {
    if (!this.stopped) this.sendFinished();
    this.stopped = true;
  }

  desktopChanged({ tasks }: DesktopState): void {
    const create = (): ListedToplevel => {
      const handle = new ListedToplevel(this.childId());
      this.sendToplevel(handle);
      return handle;
    };
    this.identifiers.keepOnly(tasks);
    this.handles.follow(tasks, this.alive && !this.stopped ? create : null, (handle, task) =>
      handle.describe(task, () => this.identifiers.of(task.window)),
    );
    if (!this.alive && !this.handles.anyAlive) this.ewmh.remove(this);
  }

  /** Its handles outlive it. */
  protected override cleanUp(): void {
    if (!this.handles.anyAlive) this.ewmh.remove(this);
  }
}

export function offerToplevelList(host: WaylandHost, ewmh: Ewmh): void {
  const identifiers = new Identifiers();
  host.offer(List, (id) => new List(id, ewmh, identifiers));
}
