import { LimitError } from '#shared/wayland/protocol-error';
import { limits } from '../limits';
import type { Commit } from './commit';

/** One surface's commits between the request and their effect. They take effect in order, whatever their route. */
export class CommitQueue {
  /** What a synchronized subsurface has committed since its parent last did. */
  private cached: Commit | null = null;
  /** Oldest first: those that a parent's commit carries, and those that wait for a blocker or for these. */
  private waiting: { readonly commit: Commit; readonly carried: boolean }[] = [];

  constructor(private readonly apply: (commit: Commit) => void) {}

  get regionBoxes(): number {
    return this.waiting.reduce((sum, { commit }) => sum + commit.regionBoxes, this.cached?.regionBoxes ?? 0);
  }

  cache(commit: Commit): void {
    this.cached = this.cached?.absorb(commit) ?? commit;
  }

  /** Hands what is cached to the parent's commit, which will `force` it. */
  takeForParent(): Commit | null {
    const commit = this.takeCached();
    if (commit) this.enqueue(commit, true);
    return commit;
  }

  /** Applies `commit`, after anything cached, as soon as nothing blocks it. */
  submit(commit: Commit | null): void {
    const cached = this.takeCached();
    const whole = cached && commit ? cached.absorb(commit) : (cached ?? commit);
    if (!whole) return;
    if (this.waiting.length === 0 && !whole.blocked) return this.apply(whole);
    this.enqueue(whole, false);
    this.retry();
  }

  /** Applies a commit that its parent carried, and so all older ones, whatever they wait for. */
  force(commit: Commit): void {
    this.applyFirst(this.waiting.findIndex((entry) => entry.commit === commit) + 1);
    this.retry();
  }

  /** A surface that has stopped waiting for its parent takes what the parent carries along with its own commit. */
  retry(): void {
    for (;;) {
      const count = this.waiting.findIndex(({ carried }) => !carried) + 1;
      if (count === 0 || this.waiting.slice(0, count).some(({ commit }) => commit.blocked)) return;
      this.applyFirst(count);
    }
  }

  abandon(): void {
    for (const { commit } of this.waiting.splice(0)) if (!commit.spent) commit.abandon();
    this.takeCached()?.abandon();
  }

  private takeCached(): Commit | null {
    const { cached } = this;
    this.cached = null;
    return cached;
  }

  private enqueue(commit: Commit, carried: boolean): void {
    this.waiting = this.waiting.filter((entry) => !entry.commit.spent);
    if (this.waiting.push({ commit, carried }) > limits.queuedCommits) {
      throw new LimitError(`more than ${limits.queuedCommits} commits wait on one surface`);
    }
  }

  private applyFirst(count: number): void {
    for (const { commit } of this.waiting.splice(0, count)) if (!commit.spent) this.apply(commit);
  }
}
