import { closeSync } from 'node:fs';
import { drm } from '#shared/native/drm';
import { Readiness, system } from '#shared/native/system';
import { LimitError } from '#shared/wayland/protocol-error';
import type { ClientId } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { limits } from '../limits';

type Awaited = Readiness.readable | Readiness.writable;

/** Waits for the GPU in the event loop, so that neither a thread of ours nor X ever blocks on a client's work. */
export class Fences {
  /** For each wait, the function that ends it. */
  private readonly waits = new Map<ClientId, Set<() => void>>();
  private readonly gates = new WeakMap<Surface, Gate>();

  constructor(private readonly context: Context) {
    context.host.onClientGone((client) => {
      // The end of one wait may begin the next.
      while (this.waits.has(client)) this.waits.get(client)?.forEach((end) => end());
    });
    context.actor.gauge('fences', () => this.waits.size);
  }

  /** Holds the commit that is being made, and those after it, until `fds` can be read. The caller keeps them. */
  holdCommit(surface: Surface, fds: readonly number[]): void {
    if ((this.waits.get(surface.clientId)?.size ?? 0) > limits.fences)
      throw new LimitError(`more than ${limits.fences} fences have not signalled`);
    for (const fd of fds) {
      if (drm().isReady(fd, Readiness.readable)) continue;
      const gate = this.gates.get(surface) ?? new Gate(surface);
      this.gates.set(surface, gate);
      gate.closeUntil((open) => this.watch(surface.clientId, fd, Readiness.readable, open));
    }
  }

  /** Runs `then` once the GPU has stopped using the dma-bufs, which must stay open until then. */
  whenIdle(client: ClientId, fds: readonly number[], then: () => void): void {
    const busy = fds.findIndex((fd) => !drm().isReady(fd, Readiness.writable));
    if (busy < 0) return then();
    this.watch(client, fds[busy], Readiness.writable, () => this.whenIdle(client, fds.slice(busy + 1), then));
  }

  /** Returns the function that ends the wait early. */
  private watch(client: ClientId, original: number, readiness: Awaited, then: () => void): () => void {
    const { actor } = this.context;
    // A descriptor can have only one watcher.
    const fd = system.duplicate(original);
    actor.descriptors.assign(fd);
    const waits = this.waits.get(client) ?? new Set();
    const end = (): void => {
      if (!waits.delete(end)) return;
      if (waits.size === 0) this.waits.delete(client);
      watcher.close();
      closeSync(fd);
      then();
    };
    const watcher = new system.Watcher(fd, () => actor.turn(end));
    watcher.watch(readiness);
    this.waits.set(client, waits.add(end));
    return end;
  }
}

/** Blocks each of a surface's commits until the fences that came with it, and before it, have signalled. */
class Gate {
  /** By a rising number: how to end each wait. */
  private readonly waits = new Map<number, () => void>();
  private count = 0;
  /** Its commit may carry ours, even after we have stopped being its subsurface. */
  private parent: Surface | null = null;

  constructor(private readonly surface: Surface) {
    // A parent's commit forces a subsurface's older ones through, so each commit needs a blocker of its own.
    surface.committing.listen(() => this.waits.size > 0 && this.block());
    surface.destroyed.listen(() => this.waits.forEach((end) => end()));
  }

  closeUntil(wait: (open: () => void) => () => void): void {
    const number = ++this.count;
    const open = (): void => {
      this.waits.delete(number);
      this.surface.context.actor.defer(() =>
        [this.surface, this.parent].forEach((one) => one?.retryCommits()),
      );
    };
    this.waits.set(number, wait(open));
    this.block();
  }

  private block(): void {
    const { count, waits, surface } = this;
    this.parent = surface.parent ?? this.parent;
    surface.pending.blockers.push(() => (waits.keys().next().value ?? Infinity) <= count);
  }
}
