import { serve } from '#shared/actor/messaging';
import { renderResults } from '#shared/messages/rendering';
import { windowEvents } from '#shared/messages/windows';
import type { Handle } from '#shared/wire/ref';
import type { Context } from '../context';

// Answers may be about a stage or a window that has gone meanwhile.

/** Resolves with the formats of `wl_shm`, once the renderer is ready. */
export function hearRenderer({ actor, stages, buffers }: Context): Promise<readonly number[]> {
  const released = (handles: readonly Handle[]): void => {
    for (const handle of handles) buffers.get(handle)?.takeBack();
  };
  return new Promise((rendererReady) =>
    serve(actor, renderResults, {
      rendererReady,
      released,
      drawn: (stage, frame, open, handles) => {
        released(handles);
        stages.get(stage)?.drawn(frame, open);
      },
      refreshed: (stage, frame) => stages.get(stage)?.refreshed(frame),
      presented: (stage, frame, presentation) => stages.get(stage)?.presented(frame, presentation),
    }),
  );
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
