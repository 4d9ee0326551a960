import type { Handle } from './ref';

const slotCount = 128;

interface Entry<T> {
  handle: Handle;
  object: T | undefined;
  /** How many objects were added before this one. */
  order: number;
}

const emptyEntry = <T>(): Entry<T> => ({ handle: 0, object: undefined, order: 0 });

/**
 * Objects by handle. Most live for one frame, and a `Map` that has reached V8's old generation makes a new
 * table there after every few deletions. So an object enters the `Map` only when a newer one needs its slot.
 */
export class HandleMap<T extends object> {
  private readonly slots = Array.from({ length: slotCount }, emptyEntry<T>);
  private readonly displaced = new Map<Handle, Entry<T>>();
  private added = 0;

  get size(): number {
    return this.entries().length;
  }

  get(handle: Handle): T | undefined {
    const slot = this.slotFor(handle);
    return slot.handle === handle ? slot.object : this.displaced.get(handle)?.object;
  }

  /** `handle` must not be in use. */
  add(handle: Handle, object: T): void {
    const slot = this.slotFor(handle);
    if (slot.object) this.displaced.set(slot.handle, { ...slot });
    slot.handle = handle;
    slot.object = object;
    slot.order = this.added++;
  }

  delete(handle: Handle): void {
    const slot = this.slotFor(handle);
    if (slot.handle === handle) slot.object = undefined;
    else this.displaced.delete(handle);
  }

  newestFirst(): T[] {
    return this.entries()
      .sort((a, b) => b.order - a.order)
      .flatMap(({ object }) => object ?? []);
  }

  private slotFor(handle: Handle): Entry<T> {
    return this.slots[handle & (slotCount - 1)];
  }

  private entries(): Entry<T>[] {
    return [...this.displaced.values(), ...this.slots.filter(({ object }) => object)];
  }
}
