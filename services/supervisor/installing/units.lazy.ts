import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { xdgConfig } from 'xdg-basedir';
import { messageOf } from '#shared/log';
import { packageRoot } from '#shared/native/load-addon';
import { resourceOptionsOf, type CommandLine } from '../settings/command-line';
import { askDaemon } from '../control/client';
import { controlPathOf } from '../control/protocol';
import { sessionVariables } from '../life-cycle/display';
import { print } from '../print';
import { UserError } from '../user-error';

const socketName = 'wayland-12to11';
const [socketUnit, serviceUnit, attachUnit] = ['12to11.socket', '12to11.service', '12to11-attach.service'];
const allUnits = [socketUnit, serviceUnit, attachUnit];
const session = 'graphical-session.target';
const directory = join(xdgConfig ?? '/', 'systemd', 'user');
const daemonMilliseconds = 30_000;

/** What `systemctl --user enable` would make. It works without a running manager too. */
const enablingLink = (target: string, unit: string): string => join(directory, `${target}.wants`, unit);

/** One word of `ExecStart=`, as systemd.service(5) reads it. Variables are expanded in all but the first. */
function quoted(word: string, index: number): string {
  return JSON.stringify(word).replace(index === 0 ? /%/g : /[%$]/g, '$&$&');
}

function textOf(unit: string, options: readonly string[]): string {
  // systemd's `PATH` has neither a version manager's Node nor npm's prefix, so both are named in full.
  const program = [process.execPath, '--v8-pool-size=1', join(packageRoot(), 'bin', '12to11')];
  const start = [...program, ...(unit === serviceUnit ? options : [])].map(quoted).join(' ');
  const template = readFileSync(join(packageRoot(), 'systemd', unit), 'utf8');
  const outlivesSession = options[0] === '-persist' && unit !== attachUnit;
  const text = outlivesSession
    ? template.replace(`PartOf=${session}\n`, '').replace(`WantedBy=${session}`, 'WantedBy=sockets.target')
    : template;
  return text.replace(/^ExecStart=12to11/m, () => `ExecStart=${start}`);
}

function changeFiles<T>(change: () => T): T {
  try {
    return change();
  } catch (error) {
    throw new UserError(`cannot change the units in ${directory}: ${messageOf(error)}`);
  }
}

/** A link there may lead to somebody else's file, so none is written over. */
function removeFiles(): void {
  for (const unit of allUnits)
    for (const path of [
      enablingLink(session, unit),
      enablingLink('sockets.target', unit),
      join(directory, unit),
    ])
      rmSync(path, { force: true });
}

/** Returns whether they replace a service with other options. */
function writeUnits(units: readonly string[], options: readonly string[]): boolean {
  const servicePath = join(directory, serviceUnit);
  const differs =
    existsSync(servicePath) && readFileSync(servicePath, 'utf8') !== textOf(serviceUnit, options);
  removeFiles();
  mkdirSync(directory, { recursive: true });
  for (const unit of units) {
    const text = textOf(unit, options);
    writeFileSync(join(directory, unit), text);
    const target = /^WantedBy=(.*)/m.exec(text)?.[1];
    if (!target) continue;
    mkdirSync(dirname(enablingLink(target, unit)), { recursive: true });
    symlinkSync(join('..', unit), enablingLink(target, unit));
  }
  return differs;
}

/** Returns why it failed, or null. */
function systemctl(...args: string[]): string | null {
  const { status, stderr, error } = spawnSync('systemctl', ['--user', ...args], { encoding: 'utf8' });
  return status === 0 ? null : (error?.message ?? stderr.trim());
}

function startSocket(): string | null {
  const variables = sessionVariables.filter((name) => process.env[name]);
  return (
    systemctl('daemon-reload') ??
    (variables.includes('DISPLAY') ? systemctl('import-environment', ...variables) : 'DISPLAY is not set') ??
    systemctl('start', socketUnit)
  );
}

/** A restart would end the daemon's programs, so one that has any is told its new options instead. */
async function applyOptions(args: readonly string[]): Promise<void> {
  const path = controlPathOf(process.env.XDG_RUNTIME_DIR ?? '/', socketName);
  const daemon = await askDaemon(path, { type: 'describe' }, daemonMilliseconds);
  if (!daemon?.programs.length) return void systemctl('try-restart', serviceUnit);
  await askDaemon(path, { type: 'reconfigure', args }, daemonMilliseconds);
  print('The running daemon has taken the new options, and kept its programs.');
}

/** `-install-service` */
export async function install(commandLine: CommandLine): Promise<void> {
  if (commandLine.values.socket.length > 0 || commandLine.command.length > 0)
    throw new UserError('-install-service takes only -persist, -class, -name and -xrm', 2);
  const persists = commandLine.flags.has('persist');
  const options = [...(persists ? ['-persist'] : []), ...resourceOptionsOf(commandLine)];
  const units = persists ? allUnits : [socketUnit, serviceUnit];
  const differs = changeFiles(() => writeUnits(units, options));
  print(
    `Installed ${units.join(', ')} in ${directory}. ` +
      (persists
        ? `The daemon attaches with ${session}. To keep it when you log out, run: loginctl enable-linger`
        : `They start with ${session}.`),
  );
  const failure = startSocket();
  if (differs) await applyOptions(options);
  print(
    failure === null
      ? `The socket is listening. Try it: WAYLAND_DISPLAY=${socketName} foot`
      : `The socket was not started now (${failure}). Run this again in your X session, or log in anew.`,
  );
}

/** `-remove-service` */
export function remove(): void {
  const units = existsSync(join(directory, attachUnit)) ? allUnits : [socketUnit, serviceUnit];
  // With no manager, or no such units, there is nothing to stop.
  systemctl('stop', ...units);
  changeFiles(removeFiles);
  systemctl('daemon-reload');
  print(`Removed ${units.join(', ')} from ${directory}.`);
}
