import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { executable, Program, temporaryDirectory } from '#test/harness/index';

export const xrmOptions = (...lines: string[]) => lines.flatMap((line) => ['-xrm', line]);

/** Runs the executable in a runtime directory and home of its own, without waiting for anything. */
export function runDaemon(display: string, args: string[], env = {}, directory = temporaryDirectory()) {
  const program = new Program([executable, ...args], {
    env: { DISPLAY: display, XDG_RUNTIME_DIR: directory, HOME: directory, ...env },
  });
  return Object.assign(program, { directory });
}

/** `env` lets `sabotage` make one of the daemon's actors crash or hang. */
export function saboteur() {
  const directory = temporaryDirectory();
  const NODE_OPTIONS = `--require ${join(__dirname, '../survival/saboteur.cjs')}`;
  const sabotage = (service: string, fault: string) => {
    writeFileSync(join(directory, 'next'), fault);
    renameSync(join(directory, 'next'), join(directory, service));
  };
  return { env: { NODE_OPTIONS, SABOTAGE_DIRECTORY: directory }, directory, sabotage };
}
