import { accessSync, constants, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Config } from '#shared/config';
import type { Log } from '#shared/log';
import type { CommandLine } from './command-line';
import { chooseRenderer } from './renderer-choice';
import { ResourceDatabase } from './resource-database';
import { parseScale, readResources, scaleRange } from './resources';
import { UserError } from '../terminal';
import { startDirectory } from './working-directory';

type Environment = NodeJS.ProcessEnv;

/** The variables that change how a daemon works. */
// prettier-ignore
export const settingVariables = [
  'APPLY_STATE_WORKAROUND', 'DEBUG_REFRESH_PREDICTION', 'DIRECT_STATE_CHANGES', 'DISABLE_FRAME_SYNCHRONIZATION', 'GLOBAL_SCALE',
  'OUTPUT_SCALE', 'RENDER_VISUAL', 'RENDERER', 'SYNCHRONIZE', 'USE_BUILTIN_RESIZE', 'WAYLAND_DEBUG', 'XENVIRONMENT', 'XMODIFIERS',
] as const;

export function runtimeDirectoryOf({ XDG_RUNTIME_DIR: directory }: Environment): string {
  const remedy = 'set it to a directory that only you can use, such as one from mktemp -d';
  if (!directory) throw new UserError(`XDG_RUNTIME_DIR is not set; ${remedy}`);
  try {
    accessSync(directory, constants.W_OK | constants.X_OK);
    if (isAbsolute(directory) && statSync(directory).isDirectory()) return directory;
  } catch {
    // The same advice serves for all.
  }
  throw new UserError(
    `XDG_RUNTIME_DIR (${directory}) is not the absolute path of a writable directory; ${remedy}`,
  );
}

function scaleVariable(environment: Environment, name: string, whole: boolean): number | null {
  const text = environment[name]?.trim();
  if (!text) return null;
  const scale = parseScale(text);
  const least = whole ? 1 : scaleRange.least;
  if (scale && (!whole || Number.isInteger(scale))) return scale;
  throw new UserError(
    `${name} is "${text}", but must be a ${whole ? 'whole ' : ''}number from ${least} to ${scaleRange.most}`,
  );
}

/** `serverResources` is the X server's `RESOURCE_MANAGER`. */
export function configure(
  commandLine: CommandLine,
  environment: Environment,
  serverResources: string | null,
  log: Pick<Log, 'warn'>,
): Config {
  const warn = (message: string): void => log.warn(message);
  const isSet = (name: (typeof settingVariables)[number]): boolean => environment[name] !== undefined;
  const database = new ResourceDatabase(serverResources, commandLine, warn, environment);
  return {
    display: environment.DISPLAY ?? '',
    persist: commandLine.flags.has('persist'),
    startDirectory,
    runtimeDirectory: runtimeDirectoryOf(environment),
    testProtocol: commandLine.flags.has('test-protocol'),
    traceWire: /1|server/.test(environment.WAYLAND_DEBUG ?? ''),
    synchronize: isSet('SYNCHRONIZE'),
    globalScale: scaleVariable(environment, 'GLOBAL_SCALE', false),
    outputScale: scaleVariable(environment, 'OUTPUT_SCALE', true),
    builtInResize: isSet('USE_BUILTIN_RESIZE'),
    frameSynchronization: !isSet('DISABLE_FRAME_SYNCHRONIZATION'),
    alwaysPredictRefresh: isSet('DEBUG_REFRESH_PREDICTION'),
    directStateChanges: isSet('DIRECT_STATE_CHANGES'),
    stateWorkaround: isSet('APPLY_STATE_WORKAROUND'),
    inputMethod: /@im=([^@]+)/.exec(environment.XMODIFIERS ?? '')?.[1] ?? null,
    locale: (environment.LC_ALL || environment.LC_CTYPE || environment.LANG || 'C').replace(/[.@].*/, ''),
    resources: readResources(database, warn),
    renderer: chooseRenderer(environment, database, warn),
  };
}
