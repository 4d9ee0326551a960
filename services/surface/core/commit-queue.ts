import { LimitError } from '#shared/wayland/protocol-error';
import { limits } from '../limits';
import type { Commit } from './commit';

/** One surface's commits between the request and their effect. */
export class CommitQueue {
  /** What a synchronized subsurface has committed since its parent last did. */
  private cached: Commit | null = null;
  private readonly blocked: Commit[] = [];

  constructor(private readonly apply: (commit: Commit) => void) {}

  cache(commit: Commit): void {
    this.cached = this.cached?.absorb(commit) ?? commit;
  }

  takeCached(): Commit | null {
    const { cached } = this;
    this.cached = null;
    return cached;
  }

  /** Applies `commit`, after anything cached, as soon as nothing blocks it. */
  submit(commit: Commit): void {
    const whole = this.takeCached()?.absorb(commit) ?? commit;
    if (this.blocked.length === 0 && !whole.blocked) return this.apply(whole);
    if (this.blocked.push(whole) > limits.queuedCommits) {
      throw new LimitError(`more than ${limits.queuedCommits} commits wait on one surface`);
    }
  }

  /** Applies a commit that its parent carried, and so all older ones, whatever they wait for. */
  force(commit: Commit): void {
    for (const older of this.blocked.splice(0)) this.apply(older);
    this.apply(commit);
  }

  retry(): void {
    while (this.blocked.length > 0 && !this.blocked[0].blocked) this.apply(this.blocked.splice(0, 1)[0]);
  }

  abandon(): void {
    for (const commit of this.blocked.splice(0)) commit.abandon();
    this.takeCached()?.abandon();
  }
}
