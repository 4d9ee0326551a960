import { serve } from '#shared/actor/messaging';
import { renderResults } from '#shared/messages/rendering';
import { windowEvents } from '#shared/messages/windows';
import type { Handle } from '#shared/wire/ref';
import type { Context } from '../context';

// Answers may be about a stage or a window that has gone meanwhile.

export function hearRenderer({ actor, stages, buffers, rendererReady, imported }: Context): void {
  const released = (handles: readonly Handle[]): void => {
    for (const handle of handles) buffers.get(handle)?.takeBack();
  };
  serve(actor, renderResults, {
    rendererReady: (...abilities) => rendererReady.emit(...abilities),
    imported: (image, succeeded) => imported.emit(image, succeeded),
    released,
    drawn: (stage, frame, open, handles) => {
      released(handles);
      stages.get(stage)?.drawn(frame, open);
    },
    refreshed: (stage, frame) => stages.get(stage)?.refreshed(frame),
    presented: (stage, frame, presentation) => stages.get(stage)?.presented(frame, presentation),
  });
}

export function hearBridge({ actor, windows }: Context): void {
  serve(actor, windowEvents, {
    created: (id, xid, visual, translucent) => windows.get(id)?.created(xid, visual, translucent),
    statusChanged: (id, status) => windows.get(id)?.listener.statusChanged?.(status),
    closeRequested: (id) => windows.get(id)?.listener.closeRequested?.(),
    pinged: (id) => windows.get(id)?.listener.pinged?.(),
    destroyedByOthers: (id, killed) => windows.get(id)?.listener.destroyedByOthers?.(killed),
  });
}
