import { ZwpTabletManagerV2, ZwpTabletSeatV2 } from '#protocols/tablet-v2';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Tablets } from './tablets';

export class TabletManager extends ZwpTabletManagerV2 {
  constructor(
    id: NewId,
    private readonly tabletsOf: (seat: Ref) => Tablets,
  ) {
    super(id);
  }

  getTabletSeat(id: NewId, seat: Ref): TabletSeat {
    return new TabletSeat(id, this.tabletsOf(seat));
  }
}

class TabletSeat extends ZwpTabletSeatV2 {
  constructor(
    id: NewId,
    private readonly tablets: Tablets,
  ) {
    super(id);
    tablets.welcome(this);
  }

  protected override cleanUp(): void {
    this.tablets.bindings.delete(this);
  }
}
