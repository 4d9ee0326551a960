import type { XConnection } from '#shared/x/connection';
import { EventMask, type XEvent } from '#shared/x/events';

export type WindowNews = XEvent<'PropertyNotify' | 'SelectionNotify'> | { readonly type: 'gone' };
type Listener = (news: WindowNews) => void;

/** Hands out the events of single windows. A connection has one event mask for each, which its users share. */
export class WindowWatcher {
  private readonly listeners = new Map<number, Set<Listener>>();

  constructor(private readonly x: XConnection) {
    x.on('PropertyNotify', (event) => this.tell(event.window, event));
    x.on('SelectionNotify', (event) => this.tell(event.requestor, event));
    x.on('DestroyNotify', ({ window }) => this.tell(window, { type: 'gone' }));
    x.actor.gauge('watchedWindows', () => this.listeners.size);
  }

  /** Returns the function that ends the watch. A window that has already gone is reported too. */
  watch(window: number, listener: Listener): () => void {
    const { x } = this;
    const listeners = this.listeners.get(window) ?? new Set();
    this.listeners.set(window, listeners.add(listener));
    x.changeWindowAttributes(window, { eventMask: EventMask.propertyChange | EventMask.structureNotify });
    void x.getWindowState(window).then((state) => {
      if (!state && listeners.has(listener)) listener({ type: 'gone' });
    });
    return () => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      this.listeners.delete(window);
      x.changeWindowAttributes(window, { eventMask: EventMask.none });
    };
  }

  whenGone(window: number, listener: () => void): () => void {
    return this.watch(window, ({ type }) => type === 'gone' && listener());
  }

  private tell(window: number, news: WindowNews): void {
    for (const listener of this.listeners.get(window) ?? []) listener(news);
  }
}
