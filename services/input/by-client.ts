import type { Resource } from '#shared/wayland/resource';
import type { ClientId } from '#shared/wire/ref';

const nothing: readonly never[] = [];

/** Protocol objects of one kind, grouped by client: a client may have any number, and all get the events. */
export class ByClient<T extends Resource> {
  private readonly groups = new Map<ClientId, T[]>();

  of(client: ClientId | undefined): readonly T[] {
    return (client !== undefined && this.groups.get(client)) || nothing;
  }

  all(): T[] {
    return [...this.groups.values()].flat();
  }

  add(object: T): void {
    const group = this.groups.get(object.clientId);
    if (group) group.push(object);
    else this.groups.set(object.clientId, [object]);
  }

  clear(): void {
    this.groups.clear();
  }

  delete(object: T): void {
    const group = this.groups.get(object.clientId) ?? [];
    const index = group.lastIndexOf(object);
    if (index >= 0) group.splice(index, 1);
    if (group.length === 0) this.groups.delete(object.clientId);
  }
}
