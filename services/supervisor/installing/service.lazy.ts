import { closeSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, printable } from '#shared/log';
import { system } from '#shared/native/system';
import { launchPathIn, serviceSocketName } from '../command/service';
import { askDaemon } from '../control/client';
import { controlPathOf, type ControlRequest, type DaemonDescription } from '../control/protocol';
import { presentSession } from '../life-cycle/display';
import { print, UserError } from '../terminal';
import { resourceOptionsOf, type CommandLine } from '../settings/command-line';
import { autostart } from './autostart';
import { addedPrograms, updateAdded } from './programs.lazy';
import { units, unitsWillDo } from './units';

const starters = [units, autostart];
const runtimeDirectory = process.env.XDG_RUNTIME_DIR ?? '/';
const daemonMilliseconds = 120_000;
const pollMilliseconds = 50;
const mostPolls = 200;

function ask(request: ControlRequest): Promise<DaemonDescription | null> {
  return askDaemon(controlPathOf(runtimeDirectory, serviceSocketName), request, daemonMilliseconds);
}

/** Without connecting, which would start the daemon. proc(5) has the fields. */
function socketListens(): boolean {
  const path = join(runtimeDirectory, serviceSocketName);
  const listens = (line: string): boolean => line.endsWith(` ${path}`) && line.includes(' 00010000 ');
  return existsSync(path) && readFileSync('/proc/net/unix', 'utf8').split('\n').some(listens);
}

function optionsOf(commandLine: CommandLine, action: string): string[] {
  if (commandLine.values.socket.length > 0 || commandLine.command.length > 0)
    throw new UserError(`-${action} takes only -persist, -class, -name and -xrm`, 2);
  return [...(commandLine.flags.has('persist') ? ['-persist'] : []), ...resourceOptionsOf(commandLine)];
}

function changeFiles<T>(change: () => T): T {
  try {
    return change();
  } catch (error) {
    throw new UserError(`cannot change the service's files: ${messageOf(error)}`);
  }
}

/** `-install-service`. A restart would end the daemon's programs, so one that has any is told its new options instead. */
export async function install(commandLine: CommandLine): Promise<void> {
  const options = optionsOf(commandLine, 'install-service');
  const starter = unitsWillDo() ? units : autostart;
  const isInUse = Boolean((await ask({ type: 'describe' }))?.programs.length);
  for (const one of starters) {
    if (!isInUse) await one.stop();
    changeFiles(() => one.uninstall());
  }
  const when = changeFiles(() => starter.install(options));
  print(`Installed ${starter.name}: ${starter.files().join(', ')}\n${when}`);
  if (options[0] === '-persist') print('To keep your programs when you log out, run: loginctl enable-linger');
  if (isInUse) {
    await ask({ type: 'reconfigure', args: options });
    return print('The running daemon has taken the new options, and kept its programs.');
  }
  try {
    if (!process.env.DISPLAY) throw new Error('DISPLAY is not set');
    await starter.start(options);
    print('The service is listening. To send a program through it, run for example: 12to11 -add foot');
  } catch (error) {
    print(`The service was not started now (${printable(messageOf(error))}). It starts at your next login.`);
  }
}

/** `-start-service`. If another login has the service, this one's commands get daemons of their own. */
export async function start(commandLine: CommandLine): Promise<void> {
  const options = optionsOf(commandLine, 'start-service');
  updateAdded();
  if (!socketListens())
    return autostart
      .start(options)
      .catch((error: unknown) => Promise.reject(new UserError(messageOf(error))));
  if (options[0] !== '-persist') return;
  // The holder has outlived a login, and knows only that one's display.
  closeSync(system.connect(launchPathIn(runtimeDirectory)));
  for (let polls = 0; polls < mostPolls; polls++) {
    if (await ask({ type: 'attach', session: presentSession(), resources: null })) return;
    await sleep(pollMilliseconds);
  }
  throw new UserError(`the service's daemon does not start; see ${autostart.log}`);
}

/** `-remove-service` */
export async function remove(): Promise<void> {
  const files = starters.flatMap((starter) => starter.files());
  for (const starter of starters) {
    await starter.stop();
    changeFiles(() => starter.uninstall());
  }
  print(files.length > 0 ? `Removed ${files.join(', ')}` : 'The service was not installed.');
}

/** For `-check`. */
export async function serviceRows(): Promise<[label: string, value: string][]> {
  const starter = starters.find((one) => one.files().length > 0);
  const daemon = await ask({ type: 'describe' }).catch(messageOf);
  const state = (): string => {
    if (typeof daemon === 'string') return `no: ${daemon}`;
    if (daemon)
      return `yes: its daemon is ${daemon.display ? `on ${daemon.display}` : 'detached'}, as pid ${daemon.pid}`;
    if (socketListens()) return 'yes: its daemon starts with the first program';
    return starter ? 'no: this login has not started it; 12to11 -install-service does' : 'no';
  };
  return [
    ['Installed', starter ? `as ${starter.name}` : 'no: run 12to11 -install-service'],
    ['Reachable', state()],
    ['Added', addedPrograms()],
    ...(starter ? [['Log', starter.log] as [string, string]] : []),
  ];
}
