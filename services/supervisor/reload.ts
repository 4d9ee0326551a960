import { isDeepStrictEqual } from 'node:util';
import { messageOf, type Log } from '#shared/log';
import type { CommandLine } from './command-line';
import { connectToX } from './configuration';
import type { Recovery } from './recovery';
import { chooseRenderer } from './renderer-choice';
import { ResourceDatabase } from './resource-database';
import { readResources } from './resources';
import type { Workers } from './workers';

/** `SIGHUP`: reads the resources again, and starts the renderer that they choose under the running clients. */
export function reload(commandLine: CommandLine, workers: Workers, recovery: Recovery, log: Log): void {
  const warn = (message: string): void => log.warn(message);
  try {
    const before = workers.config;
    const server = connectToX(before.display);
    const database = new ResourceDatabase(server, commandLine, warn);
    server.close();
    const resources = readResources(database, warn);
    workers.config = { ...before, resources, renderer: chooseRenderer(process.env, database, warn) };
    workers.order({ type: 'resources', resources });
    recovery.renew('renderer');
    // The style is agreed on once, when the input method connects.
    if (!isDeepStrictEqual(resources.ximStyles, before.resources.ximStyles)) recovery.renew('input');
    log.debug?.('read the resources again');
  } catch (error) {
    warn(`cannot read the resources again: ${messageOf(error)}`);
  }
}
