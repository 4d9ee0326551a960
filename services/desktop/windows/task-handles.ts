import type { Task } from './task';

export interface TaskHandle {
  readonly alive: boolean;
  /** Its window has gone. It must do nothing more, since X reuses ids. */
  end(): void;
}

/** One list's handle for each task. One that the client has destroyed is not made again. */
export class TaskHandles<Handle extends TaskHandle> {
  private readonly handles = new Map<number, Handle>();

  of(window: number): Handle | undefined {
    const handle = this.handles.get(window);
    return handle?.alive ? handle : undefined;
  }

  /** All new ones exist before any is described, so that each can name its parent. `create` is null for a stopped list. */
  follow(
    tasks: readonly Task[],
    create: ((task: Task) => Handle) | null,
    describe: (handle: Handle, task: Task) => void,
  ): void {
    const present = new Set(tasks.map(({ window }) => window));
    const ended = [...this.handles].filter(([window]) => !present.has(window));
    for (const [window] of ended) this.handles.delete(window);
    for (const task of tasks)
      if (create && !this.handles.has(task.window)) this.handles.set(task.window, create(task));
    for (const task of tasks) {
      const handle = this.of(task.window);
      if (handle) describe(handle, task);
    }
    for (const [, handle] of ended) handle.end();
  }

  get anyAlive(): boolean {
    return [...this.handles.values()].some(({ alive }) => alive);
  }
}
