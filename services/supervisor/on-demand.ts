import { join } from 'node:path';

/** Loads `NAME.lazy.ts`, which has a bundle of its own so that a run that doesn't use it never reads it. */
export function loadOnDemand<Module>(name: string): Module {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require(join(__dirname, `${name}.lazy.js`)) as Module;
}
