import { messageOf, type Log } from '#shared/log';
import type { CommandLine } from './command-line';
import { connectToX } from './configuration';
import type { Recovery } from './recovery';
import { chooseRenderer } from './renderer-choice';
import { ResourceDatabase } from './resource-database';
import type { Workers } from './workers';

/** `SIGHUP`: reads the resources again, and starts the renderer that they choose under the running clients. */
export function swapRenderer(commandLine: CommandLine, workers: Workers, recovery: Recovery, log: Log): void {
  const warn = (message: string): void => log.warn(message);
  try {
    const server = connectToX(workers.config.display);
    const database = new ResourceDatabase(server, commandLine, warn);
    server.close();
    workers.config = { ...workers.config, renderer: chooseRenderer(process.env, database, warn) };
    recovery.renew('renderer');
  } catch (error) {
    warn(`cannot read the resources again: ${messageOf(error)}`);
  }
}
