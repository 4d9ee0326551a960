import {
  WpContentTypeManagerV1,
  WpContentTypeManagerV1Error,
  WpContentTypeV1,
  WpContentTypeV1Type as Type,
} from '#protocols/content-type-v1';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import type { ContentTypeName, Surface } from '../core/surface';
import { OnlyOne } from '../only-one';

const names: Readonly<Record<number, ContentTypeName | undefined>> = {
  [Type.photo]: 'photo',
  [Type.video]: 'video',
  [Type.game]: 'game',
};

class ContentType extends WpContentTypeV1 {
  private type: ContentTypeName | null = null;

  constructor(
    id: NewId,
    private readonly surface: Surface,
  ) {
    super(id);
    this.change('none');
  }

  setContentType(type: Type): void {
    this.change(names[type] ?? 'none');
  }

  protected override cleanUp(): void {
    this.change(null);
  }

  private change(type: ContentTypeName | null): void {
    if (type === this.type) return;
    this.type = type;
    this.surface.pending.setState('content type', () => (this.surface.contentType = type));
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
