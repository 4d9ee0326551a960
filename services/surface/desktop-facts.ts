import type { SurfaceGuests } from '#protocols/dispatch-surface';
import { ZwlrForeignToplevelHandleV1Error } from '#protocols/wlr-foreign-toplevel-management-v1';
import { link } from '#shared/actor/messaging';
import { isEmpty, moveRect, scaleRect } from '#shared/geometry/rect';
import { desktopFacts, type CaptureBuffer } from '#shared/messages/desktop';
import { system } from '#shared/native/system';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { Ref } from '#shared/wire/ref';
import type { ClientBuffer } from './buffers/client-buffer';
import { ShmBuffer } from './buffers/shm';
import type { Context } from './context';
import { clientRect } from './core/region';
import type { Surface } from './core/surface';
import { shellWindows } from './shell/shell-window';

type Guests = Pick<
  SurfaceGuests,
  'zwlrForeignToplevelHandleV1' | 'zwlrScreencopyFrameV1' | 'extImageCopyCaptureFrameV1'
>;

/** Tells the desktop actor of outputs, while it runs, and passes on its requests that name a buffer or a surface. */
export function desktopRequestsOf(context: Context): Guests {
  const { actor, screen, outputs } = context;
  const facts = link(actor, desktopFacts);
  const runs = (): boolean => !actor.isAbsent('desktop');
  const tellOutputs = (): unknown => runs() && facts.outputsChanged(outputs.places);
  screen.changed.listen(tellOutputs);
  outputs.bindingChanged.listen(
    ({ ref, alive }) => runs() && (alive ? facts.outputBound(ref) : facts.outputReleased(ref)),
  );
  actor.onReplaced('desktop', () => {
    for (const { ref } of outputs.bindings) facts.outputBound(ref);
    tellOutputs();
  });

  const lend = (buffer: ClientBuffer): CaptureBuffer | null => {
    if (!(buffer instanceof ShmBuffer)) return null;
    const { width, height, offset, stride, format } = buffer.storage;
    const fd = system.duplicate(buffer.fd);
    actor.descriptors.assign(fd, 'desktop');
    return { fd, width, height, offset, stride, format };
  };
  const attachBuffer = (frame: Ref, buffer: ClientBuffer): void => facts.attachBuffer(frame, lend(buffer));
  const copying = (awaitDamage: boolean) => (frame: Ref, buffer: ClientBuffer) => {
    attachBuffer(frame, buffer);
    facts.capture(frame, awaitDamage);
  };
  return {
    zwlrScreencopyFrameV1: { copy: copying(false), copyWithDamage: copying(true) },
    extImageCopyCaptureFrameV1: { attachBuffer, capture: (frame) => facts.capture(frame, true) },
    zwlrForeignToplevelHandleV1: {
      setRectangle(toplevel, surface: Surface, x, y, width, height) {
        if (width < 0 || height < 0)
          throw new ProtocolError(
            toplevel,
            ZwlrForeignToplevelHandleV1Error.invalidRectangle,
            `invalid rectangle of ${width}x${height}`,
          );
        const area = scaleRect(clientRect(x, y, width, height), context.scales.of(surface));
        const corner = shellWindows.of(surface)?.rootCorner;
        facts.setIconArea(toplevel, corner && !isEmpty(area) ? moveRect(area, corner.x, corner.y) : null);
      },
    },
  };
}
