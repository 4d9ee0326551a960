import { runBundle } from '#shared/bundles';

const loaded = new Map<string, unknown>();

/** Loads `NAME.lazy.ts`, which has a bundle of its own so that a run that doesn't use it never reads it. */
export function loadOnDemand<Module>(name: string): Module {
  if (!loaded.has(name)) loaded.set(name, runBundle(`${name}.lazy`));
  return loaded.get(name) as Module;
}
