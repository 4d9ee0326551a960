import { existsSync, rmSync } from 'node:fs';
import { onCleanUp } from '#test/harness/lifetime';
import { Program } from '#test/harness/program';
import type { InputDevices } from './xorg';

export interface XServerOptions {
  /** Default 1280 by 800, depth 24. */
  width?: number;
  height?: number;
  depth?: number;
  /** Extensions to turn off, such as `MIT-SHM`. */
  without?: string[];
  serverArgs?: string[];
  /** For Xvfb. */
  serverEnv?: Record<string, string>;
  /** For a server that the test ends. Another test's would otherwise take its display at once, and seem to be it. */
  ownDisplay?: boolean;
}

export interface XServer {
  display: string;
  program: Program;
  devices?: InputDevices;
}

const filesOf = (number: number) => [`/tmp/.X11-unix/X${number}`, `/tmp/.X${number}-lock`];

/** Other servers take the lowest free number. A killed one leaves its files behind. */
function reserveDisplay() {
  let number = 200 + (process.pid % 700);
  while (filesOf(number).some(existsSync)) number++;
  onCleanUp(() => filesOf(number).forEach((path) => rmSync(path, { force: true })));
  return `:${number}`;
}

/** Starts a server on a free display. If the test run is killed it ends too, and takes its clients along. */
export async function startXServer(command: string[], options: XServerOptions, env = {}): Promise<XServer> {
  const program = new Program(
    [
      ...['setpriv', '--pdeathsig', 'TERM', ...command],
      ...(options.ownDisplay ? [reserveDisplay()] : []),
      ...['-displayfd', '1', '-nolisten', 'tcp', '-noreset'],
      ...(options.without ?? []).flatMap((extension) => ['-extension', extension]),
      ...(options.serverArgs ?? []),
    ],
    { env },
  );
  const [, number] = await program.printed(/^(\d+)\n/m);
  program.stderr = ''; // Only its banner so far.
  return { display: `:${number}`, program };
}

export function startXvfb(options: XServerOptions = {}) {
  const { width = 1280, height = 800, depth = 24 } = options;
  return startXServer(['Xvfb', '-screen', '0', `${width}x${height}x${depth}`], options, options.serverEnv);
}
