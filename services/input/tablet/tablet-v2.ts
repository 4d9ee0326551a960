import { ZwpTabletManagerV2, ZwpTabletSeatV2 } from '#protocols/tablet-v2';
import type { NewId } from '#shared/wayland/resource';
import type { SeatBinding } from '../seat/wl-seat';
import type { Tablets } from './tablets';

export class TabletManager extends ZwpTabletManagerV2 {
  getTabletSeat(id: NewId, { seat }: SeatBinding): TabletSeat {
    return new TabletSeat(id, seat.tablets);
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
