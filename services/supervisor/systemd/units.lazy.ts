import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { messageOf } from '#shared/log';
import { packageRoot } from '#shared/native/load-addon';
import { resourceOptionsOf, type CommandLine } from '../command-line';
import { print } from '../print';
import { UserError } from '../user-error';

const socketUnit = '12to11.socket';
const units = [socketUnit, '12to11.service'];
const directory = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'systemd', 'user');
/** What `systemctl --user enable` would make. It works without a running manager too. */
const enablingLink = join(directory, 'graphical-session.target.wants', socketUnit);

/** One word of `ExecStart=`, as systemd.service(5) reads it. Variables are expanded in all but the first. */
function quoted(word: string, index: number): string {
  return JSON.stringify(word).replace(index === 0 ? /%/g : /[%$]/g, '$&$&');
}

/** systemd's `PATH` has neither a version manager's Node nor npm's prefix, so both are named in full. */
function startCommand(commandLine: CommandLine): string {
  const options = resourceOptionsOf(commandLine);
  return [process.execPath, join(packageRoot(), 'bin', '12to11'), ...options].map(quoted).join(' ');
}

function changeFiles(change: () => void): void {
  try {
    change();
  } catch (error) {
    throw new UserError(`cannot change the units in ${directory}: ${messageOf(error)}`);
  }
}

/** Returns why it failed, or null. */
function systemctl(...args: string[]): string | null {
  const { status, stderr, error } = spawnSync('systemctl', ['--user', ...args], { encoding: 'utf8' });
  return status === 0 ? null : (error?.message ?? stderr.trim());
}

function startSocket(): string | null {
  const variables = ['DISPLAY', 'XAUTHORITY', 'XMODIFIERS'].filter((name) => process.env[name]);
  return (
    systemctl('daemon-reload') ??
    (variables.includes('DISPLAY') ? systemctl('import-environment', ...variables) : 'DISPLAY is not set') ??
    systemctl('start', socketUnit)
  );
}

/** `-install-service` */
export function install(commandLine: CommandLine): void {
  if (commandLine.values.socket.length > 0 || commandLine.command.length > 0)
    throw new UserError('-install-service takes only -class, -name and -xrm', 2);
  changeFiles(() => {
    mkdirSync(dirname(enablingLink), { recursive: true });
    for (const unit of units) {
      const text = readFileSync(join(packageRoot(), 'systemd', unit), 'utf8');
      const start = (): string => `ExecStart=${startCommand(commandLine)}`;
      // A link there may lead to somebody else's file.
      rmSync(join(directory, unit), { force: true });
      writeFileSync(join(directory, unit), text.replace(/^ExecStart=.*/m, start));
    }
    rmSync(enablingLink, { force: true });
    symlinkSync(join('..', socketUnit), enablingLink);
  });
  print(`Installed ${units.join(' and ')} in ${directory}. They start with graphical-session.target.`);
  const failure = startSocket();
  print(
    failure === null
      ? 'The socket is listening. Try it: WAYLAND_DISPLAY=wayland-12to11 foot'
      : `The socket was not started now (${failure}). Run this again in your X session, or log in anew.`,
  );
}

/** `-remove-service` */
export function remove(): void {
  // With no manager, or no such units, there is nothing to stop.
  systemctl('stop', ...units);
  changeFiles(() => {
    for (const path of [enablingLink, ...units.map((unit) => join(directory, unit))])
      rmSync(path, { force: true });
  });
  systemctl('daemon-reload');
  print(`Removed ${units.join(' and ')} from ${directory}.`);
}
