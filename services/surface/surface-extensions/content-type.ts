import {
  WpContentTypeManagerV1,
  WpContentTypeManagerV1Error,
  WpContentTypeV1,
  WpContentTypeV1Type as Type,
} from '#protocols/content-type-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

class ContentType extends WpContentTypeV1 {
  private type = Type.none;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
  }

  setContentType(type: Type): void {
    if (type === this.type) return;
    this.type = type;
    this.surface.pending.setState(`content type ${this.handle}`, () =>
      this.surface.hintGameOrVideo(this, type === Type.game || type === Type.video),
    );
  }

  protected override cleanUp(): void {
    this.setContentType(Type.none);
  }
}

export function offerContentType({ host }: Context): void {
  const types = new OnlyOne(WpContentTypeV1.interfaceName, WpContentTypeManagerV1Error.alreadyConstructed);

  class Manager extends WpContentTypeManagerV1 {
    getSurfaceContentType(id: NewId, surface: Surface): WpContentTypeV1 {
      return types.create(this, surface, () => new ContentType(id, surface));
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
