import { WpPointerWarpV1 } from '#protocols/pointer-warp-v1';
import { rectContains } from '#shared/geometry/rect';
import { boundsOf } from '#shared/geometry/region';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Seat } from '../seat/seat';
import { Placement } from '../windows';

/** Only the client that has the pointer may move it, and only within the window that it is in. */
export class PointerWarp extends WpPointerWarpV1 {
  constructor(
    id: NewId,
    private readonly seatOf: (pointer: Ref) => Pick<Seat, 'pointer' | 'cursor' | 'actions'>,
  ) {
    super(id);
  }

  warpPointer(surface: Ref, device: Ref, x: number, y: number, serial: number): void {
    const { pointer, cursor, actions } = this.seatOf(device);
    if (!actions.permits(this.clientId)) return;
    const { focus, confinement } = pointer;
    const target = focus?.window.targetOf(surface);
    if (!focus || !target || confinement?.locks || serial !== cursor.enterSerial) return;
    if (rectContains(boundsOf(target.region), x, y))
      pointer.warpTo(new Placement(focus.window, target).toRoot({ x, y }));
  }
}
