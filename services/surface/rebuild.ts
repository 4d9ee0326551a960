import type { Context } from './context';

/** This service holds all that the others need to know, and tells it again to one that is replaced. */
export function rebuildReplacedActors(context: Context): void {
  const { actor, buffers, scenes, windows, windowsByXid, sceneWatchers } = context;
  const [input, selection] = sceneWatchers;
  actor.onReplaced('renderer', () => {
    context.rendererGeneration++;
    const known = [...buffers.values()];
    // The new renderer reads these in place too, so they stay busy until the scenes have lent them again.
    const dmabufs = known.filter(({ storage }) => storage.kind === 'dmabuf');
    for (const buffer of dmabufs) buffer.beginReading(false);
    for (const buffer of known) buffer.rendererReplaced();
    for (const scene of scenes.values()) scene.rendererReplaced();
    for (const window of windowsByXid.values()) window.introduceToRenderer();
    actor.defer(() => dmabufs.forEach((buffer) => buffer.endReading()));
  });
  actor.onReplaced('window-manager-bridge', () => {
    for (const window of windows.values()) window.bridgeReplaced();
  });
  actor.onReplaced('input', () => {
    for (const window of windowsByXid.values()) window.introduceTo(input);
    // The renderer hands input its cursors again with their next frames.
    for (const scene of scenes.values()) scene.redrawNow();
  });
  actor.onReplaced('selection', () => {
    for (const window of windowsByXid.values()) window.introduceTo(selection);
  });
}
