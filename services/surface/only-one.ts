import { ProtocolError } from '#shared/wayland/protocol-error';
import type { Resource } from '#shared/wayland/resource';
import { Addon } from '#shared/wayland/addon';

/** For extensions that allow one object at a time for each surface or toplevel. */
export class OnlyOne {
  private readonly objects = new Addon<Resource, Resource>();

  /** `code` is the manager's error for a second one. */
  constructor(
    private readonly interfaceName: string,
    private readonly code: number,
  ) {}

  create<T extends Resource>(manager: Resource, extended: Resource, make: () => T): T {
    if (this.objects.of(extended)?.alive) {
      throw new ProtocolError(
        manager,
        this.code,
        `object ${extended.wireId} already has its ${this.interfaceName}`,
      );
    }
    const object = make();
    this.objects.set(extended, object);
    return object;
  }
}
