/**
 * Hands out resource ids in a circle, so a released one returns as late as possible: events, other
 * actors and the window manager may all mention an id for a while after its resource has gone.
 */
export class XidPool {
  private readonly live = new Set<number>();
  private readonly step: number;

  constructor(
    private readonly base: number,
    private readonly mask: number,
    // The server gives a closed connection's range to the next, while requests for the old ids may be under way.
    private last = (Math.random() * mask) & mask,
  ) {
    this.step = mask & -mask;
  }

  get size(): number {
    return this.live.size;
  }

  has(id: number): boolean {
    return this.live.has(id);
  }

  allocate(): number {
    if (this.live.size >= this.mask / this.step) throw new Error('out of X resource ids');
    do this.last = (this.last + this.step) & this.mask;
    while (this.last === 0 || this.live.has(this.base | this.last));
    this.live.add(this.base | this.last);
    return this.base | this.last;
  }

  /** Ignores the ids of other connections. */
  release(id: number): void {
    this.live.delete(id);
  }
}
