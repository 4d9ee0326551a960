/** A list of listeners. */
export class Signal<Args extends unknown[] = []> {
  private listeners: Set<(...args: Args) => void> | null = null;

  /** Returns the function that stops listening. */
  listen(listener: (...args: Args) => void): () => void {
    (this.listeners ??= new Set()).add(listener);
    return () => void this.listeners?.delete(listener);
  }

  emit(...args: Args): void {
    if (this.listeners) for (const listener of this.listeners) listener(...args);
  }
}
