import { closeSync } from 'node:fs';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { limits } from './limits';
import type { Listener } from './listener';

/** The sockets of security contexts. Each is served until its other descriptor hangs up, whoever made it. */
export class Sandboxes {
  count = 0;

  constructor(
    private readonly listener: Listener,
    private readonly onClient: (socket: number, name: string) => void,
  ) {}

  /** Takes both descriptors. Returns why not, if they can't be served. */
  add(listenFd: number, closeFd: number, name: string): string | null {
    const watchers: Watcher[] = [];
    const end = (): void => {
      for (const watcher of watchers) watcher.close();
      closeSync(listenFd);
      closeSync(closeFd);
      this.count--;
    };
    const accept = (): void => {
      const socket = this.listener.acceptOn(listenFd);
      if (socket >= 0) this.onClient(socket, name);
      // A socket that was shut down stays readable for ever.
      else if (system.hasHungUp(listenFd)) end();
    };
    try {
      if (++this.count > limits.sandboxes) throw new Error(`${limits.sandboxes} are in use`);
      watchers.push(new system.Watcher(listenFd, accept));
      watchers.push(new system.Watcher(closeFd, end));
    } catch (error) {
      end();
      return (error as Error).message;
    }
    for (const watcher of watchers) watcher.watch(Readiness.readable);
    return null;
  }
}
