import {
  WpCursorShapeDeviceV1,
  WpCursorShapeDeviceV1Error,
  WpCursorShapeDeviceV1Shape as Shape,
  WpCursorShapeManagerV1,
} from '#protocols/cursor-shape-v1';
import { link } from '#shared/actor/messaging';
import { cursors, type Cursors } from '#shared/messages/cursors';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Ref } from '#shared/wire/ref';
import type { Context } from '../context';

/** It lives in this service so that it keeps its order with `set_cursor`. */
class ShapeDevice extends WpCursorShapeDeviceV1 {
  constructor(
    id: NewId,
    private readonly device: Ref,
    private readonly input: Cursors,
  ) {
    super(id);
  }

  setShape(serial: number, shape: Shape): void {
    if (shape < Shape.default || shape > (this.version >= 2 ? Shape.allResize : Shape.zoomOut)) {
      throw new ProtocolError(this, WpCursorShapeDeviceV1Error.invalidShape, `invalid cursor shape ${shape}`);
    }
    const cssName = Shape[shape].replace(/[A-Z]/g, '-$&').toLowerCase();
    this.input.shapeChosen(this.device, serial, cssName);
  }
}

class Manager extends WpCursorShapeManagerV1 {
  constructor(
    id: NewId,
    private readonly input: Cursors,
  ) {
    super(id);
  }

  getPointer(id: NewId, pointer: Ref): ShapeDevice {
    return new ShapeDevice(id, pointer, this.input);
  }

  getTabletToolV2(id: NewId, tool: Ref): ShapeDevice {
    return new ShapeDevice(id, tool, this.input);
  }
}

export function offerCursorShape({ actor, host }: Context): void {
  const input = link(actor, cursors);
  host.offer(Manager, (id) => new Manager(id, input));
}
