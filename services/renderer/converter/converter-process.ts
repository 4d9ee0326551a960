import { closeSync } from 'node:fs';
import type { Actor } from '#shared/actor/actor';
import { handDown, keepingLinks } from '#shared/installed-files';
import { Readiness, system, type Watcher } from '#shared/native/system';
import { childsFd, receive, send, type Greeting, type Request } from './calls';

/** Far more than a driver takes to load or to compile a shader, and less than the supervisor gives the renderer. */
const patienceMilliseconds = 100_000;
const files = ['dist/converter.job.js', 'build/Release/system.node', 'build/Release/egl.node'];

/** One run of `converter.job.ts`. Calls wait for it. */
export class ConverterProcess {
  isAlive = true;
  readonly ended: Promise<unknown>;
  private readonly socket: number;
  private readonly watcher: Watcher;
  private readonly kill: () => void;
  private greeting: Greeting | null = null;

  /** It takes `device`. `onGreeting` runs if the greeting comes before anything waits for it. */
  constructor(actor: Actor, device: number, onGreeting: () => void) {
    // Most daemons never need it, and loading it takes a millisecond or two.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { spawn } = require('node:child_process') as typeof import('node:child_process');
    const [ours, theirs] = system.createPacketPair();
    const { fds, variables } = handDown(files, childsFd.firstFile);
    actor.descriptors.assign((this.socket = ours));
    try {
      // Node itself may have been upgraded meanwhile.
      const child = spawn('/proc/self/exe', [...keepingLinks, `/proc/self/fd/${childsFd.firstFile}`], {
        argv0: '12to11-converter',
        stdio: ['ignore', 'ignore', 'inherit', theirs, device, ...fds],
        env: { ...process.env, ...variables },
        detached: true,
      });
      this.ended = new Promise((resolve) => child.on('error', resolve).on('exit', resolve));
      this.kill = () => child.kill('SIGKILL');
    } finally {
      for (const fd of [theirs, device, ...fds]) closeSync(fd);
    }
    this.watcher = new system.Watcher(ours, () => actor.turn(onGreeting));
    this.watcher.watch(Readiness.readable);
  }

  awaitGreeting(): Greeting {
    if (this.isAlive && !this.greeting) {
      this.watcher.watch(Readiness.none);
      this.greeting = receive<Greeting>(this.socket, patienceMilliseconds);
      if (!this.greeting) this.stop();
    }
    return this.greeting ?? { problem: 'the graphics driver crashed or hung while it loaded' };
  }

  /** False also if it has crashed or hangs, and it is then no longer alive. */
  call(request: Request): boolean {
    if (!this.isAlive) return false;
    const [method, , dmabuf] = request;
    const fds = method === 'addSource' || method === 'addTarget' ? dmabuf.planes.map(({ fd }) => fd) : [];
    const answer = send(this.socket, request, fds)
      ? receive<boolean>(this.socket, patienceMilliseconds)
      : null;
    if (answer === null) this.stop();
    return answer ?? false;
  }

  stop(): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.watcher.close();
    closeSync(this.socket);
    this.kill();
  }
}
