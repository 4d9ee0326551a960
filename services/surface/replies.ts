import type { Actor } from '#shared/actor/actor';
import { serve } from '#shared/actor/messaging';
import { renderResults } from '#shared/messages/rendering';
import { windowEvents } from '#shared/messages/windows';
import type { ClientId, Handle } from '#shared/wire/ref';
import type { Context } from './context';
import { Reappearance } from './window/reappearance';

/** Answers may be about a scene or a window that has gone meanwhile. An exception in one costs its client. */
function find<T extends { client: ClientId }>(
  actor: Actor,
  items: Map<number, T>,
  id: number,
): T | undefined {
  const item = items.get(id);
  if (item) actor.suspect = item.client;
  return item;
}

export function hearRenderer({ actor, scenes, buffers, rendererReady, imported }: Context): void {
  const released = (handles: readonly Handle[]): void => {
    for (const handle of handles) buffers.get(handle)?.rendererFinished();
  };
  serve(actor, renderResults, {
    rendererReady: (...abilities) => rendererReady.emit(...abilities),
    imported: (image, succeeded) => imported.emit(image, succeeded),
    released,
    drawn: (scene, frame, open, handles) => {
      released(handles);
      find(actor, scenes, scene)?.drawn(frame, open);
    },
    refreshed: (scene, frame) => find(actor, scenes, scene)?.refreshed(frame),
    presented: (scene, frame, presentation) => find(actor, scenes, scene)?.presented(frame, presentation),
  });
}

export function hearBridge(context: Context): void {
  const { actor, windows } = context;
  const reappearance = new Reappearance(context);
  serve(actor, windowEvents, {
    created: (id, xid, visual, translucent) => find(actor, windows, id)?.created(xid, visual, translucent),
    statusChanged: (id, status) => find(actor, windows, id)?.listener.statusChanged?.(status),
    stackingChanged: (ids) => reappearance.stackingChanged(ids),
    closeRequested: (id) => find(actor, windows, id)?.listener.closeRequested?.(),
    pinged: (id) => find(actor, windows, id)?.listener.pinged?.(),
    destroyedByOthers: (id, killed) => find(actor, windows, id)?.listener.destroyedByOthers?.(killed),
  });
}
