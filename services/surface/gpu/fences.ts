import { closeSync } from 'node:fs';
import { drm } from '#shared/native/drm';
import { Readiness, system } from '#shared/native/system';
import { LimitError } from '#shared/wayland/protocol-error';
import type { ClientId } from '#shared/wire/ref';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { limits } from '../limits';

/** A descriptor that becomes ready when some work on the GPU has ended. Whoever has the fence owns that. */
interface Fence {
  readonly fd: number;
  readonly readiness: Readiness.readable | Readiness.writable;
}

/** Polling a dma-buf waits for later fences too, so that is only for kernels that can't take a snapshot. */
function snapshotOf(dmabuf: number, withReaders: boolean): Fence {
  const fd = drm().exportSyncFile(dmabuf, withReaders);
  if (fd >= 0) return { fd, readiness: Readiness.readable };
  return { fd: system.duplicate(dmabuf), readiness: withReaders ? Readiness.writable : Readiness.readable };
}

/** We only read, so while all of a dma-buf's unfinished work writes it, none of that is ours. */
function readersOf(dmabuf: number): Fence | null {
  if (drm().isReady(dmabuf, Readiness.writable)) return null;
  const writers = drm().exportSyncFile(dmabuf, false);
  const all = snapshotOf(dmabuf, true);
  if (writers < 0) return all;
  // Work that ends between the two counts can only make us wait when we need not.
  const read =
    all.readiness !== Readiness.readable ||
    drm().countPendingFences(all.fd) > drm().countPendingFences(writers);
  closeSync(writers);
  if (!read) closeSync(all.fd);
  return read ? all : null;
}

/** Waits for the GPU in the event loop, so that neither a thread of ours nor X ever blocks on a client's work. */
export class Fences {
  /** Those whose clients name every fence themselves, so that the ones on their dma-bufs don't count. */
  readonly explicitSurfaces = new Set<Surface>();
  /** For each wait, the function that ends it. */
  private readonly waits = new Map<ClientId, Set<() => void>>();
  private readonly blockers = new Map<Surface, FenceBlocker>();

  constructor(private readonly context: Context) {
    context.host.onClientGone((client) => this.waits.get(client)?.forEach((end) => end()));
    context.actor.gauge('fences', () => this.waits.size);
    context.actor.gauge('fencedSurfaces', () => this.blockers.size + this.explicitSurfaces.size);
  }

  /** Holds the commit that is being made, and those after it, until `fd` can be read. The caller keeps it. */
  holdCommit(surface: Surface, fd: number): void {
    if (drm().isReady(fd, Readiness.readable)) return;
    this.hold(surface, () => ({ fd: system.duplicate(fd), readiness: Readiness.readable }));
  }

  /** Likewise, until what writes the dma-bufs now has finished. */
  holdCommitForWriters(surface: Surface, dmabufs: readonly number[]): void {
    if (this.explicitSurfaces.has(surface)) return;
    for (const fd of dmabufs)
      if (!drm().isReady(fd, Readiness.readable)) this.hold(surface, () => snapshotOf(fd, false));
  }

  /** Runs `then` once what reads the dma-bufs now has finished. */
  afterReaders(client: ClientId, dmabufs: readonly number[], then: () => void): void {
    const fences = dmabufs.flatMap((fd) => readersOf(fd) ?? []);
    let left = fences.length;
    if (left === 0) then();
    for (const fence of fences) this.watch(client, fence, () => --left === 0 && then());
  }

  private hold(surface: Surface, takeFence: () => Fence): void {
    if ((this.waits.get(surface.clientId)?.size ?? 0) > limits.fences)
      throw new LimitError(`more than ${limits.fences} fences have not signalled`);
    let blocker = this.blockers.get(surface);
    if (!blocker) {
      this.blockers.set(surface, (blocker = new FenceBlocker(surface, this.context)));
      surface.destroyed.listen(() => this.blockers.delete(surface));
    }
    blocker.blockUntil((signalled) => this.watch(surface.clientId, takeFence(), signalled));
  }

  /** Returns the function that ends the wait early. */
  private watch(client: ClientId, { fd, readiness }: Fence, then: () => void): () => void {
    const { actor } = this.context;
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
class FenceBlocker {
  /** By a rising number: how to end each wait. */
  private readonly waits = new Map<number, () => void>();
  private count = 0;
  /** Its commit may carry ours, even after we have stopped being its subsurface. */
  private parent: Surface | null = null;

  constructor(
    private readonly surface: Surface,
    private readonly context: Pick<Context, 'actor'>,
  ) {
    // A parent's commit forces a subsurface's older ones through, so each commit needs a blocker of its own.
    surface.committing.listen(() => this.waits.size > 0 && this.block());
    surface.destroyed.listen(() => this.waits.forEach((end) => end()));
  }

  blockUntil(wait: (signalled: () => void) => () => void): void {
    const number = ++this.count;
    const signalled = (): void => {
      this.waits.delete(number);
      this.context.actor.defer(() => [this.surface, this.parent].forEach((one) => one?.retryCommits()));
    };
    this.waits.set(number, wait(signalled));
    this.block();
  }

  private block(): void {
    const { count, waits, surface } = this;
    this.parent = surface.parent ?? this.parent;
    surface.pending.blockers.push(() => (waits.keys().next().value ?? Infinity) <= count);
  }
}
