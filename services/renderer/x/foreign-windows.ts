import type { Xcb } from '../native/xcb';
import { askSize } from './requests';

/** Errors about a window come within a round trip of its end. */
const mostRemembered = 1024;

/** The bridge's windows, which it or anyone else may destroy at any moment, and our pictures of them with them. */
export class ForeignWindows {
  /** The window of each of those ids. */
  private readonly windows = new Map<number, number>();
  /** Oldest first. */
  private readonly gone = new Set<number>();

  constructor(private readonly xcb: Xcb) {}

  /** `id` is the window itself, or something that X frees with it. */
  add(id: number, window: number): void {
    this.gone.delete(id);
    this.windows.set(id, window);
  }

  /** Its window is going, or has gone. */
  remove(id: number): void {
    if (!this.windows.delete(id)) return;
    const [oldest] = this.gone.add(id);
    if (this.gone.size > mostRemembered) this.gone.delete(oldest);
  }

  /** Whether an error about `id` is no mistake of ours. It may block, but not twice for one that has gone. */
  hasGone(id: number): boolean {
    const window = this.windows.get(id);
    if (window !== undefined && askSize(this.xcb, window) === null) this.remove(id);
    return this.gone.has(id);
  }
}
