// The service's daemon runs commands for their launchers, which spares each a daemon of its own.
import { closeSync } from 'node:fs';
import { Socket } from 'node:net';
import { basename, join } from 'node:path';
import { needsLastingSocket } from '#shared/android';
import { debugEnabled, messageOf, type Log } from '#shared/log';
import { system } from '#shared/native/system';
import { services } from '#shared/services';
import type { Daemon } from '../life-cycle/daemon';
import { presentSession } from '../life-cycle/display';
import { Sockets } from '../life-cycle/sockets';
import { parseCommandLine } from '../settings/command-line';
import { settingVariables } from '../settings/configuration';
import { Command, socketNamesFor } from './command';
import { Launcher } from './launcher';
import { lookVariables } from './look-variables';

/** Not `wayland-0`, which toolkits try unasked. */
export const serviceSocketName = 'wayland-12to11';

/** Where launchers find it. A snap may open any name that begins as the Wayland socket's does. */
export const launchPathIn = (runtimeDirectory: string): string => join(runtimeDirectory, '12to11.launch');

/** More than the kernel lets a program's arguments and variables be. */
const mostRequestCharacters = 1 << 23;
const requestMilliseconds = 10_000;

interface Request {
  /** The name that 12to11 was run by, which is the resources' instance name. */
  readonly name: string;
  readonly args: readonly string[];
  readonly environment: NodeJS.ProcessEnv;
}

/** `askService` in `native/launcher.cc` writes it. The arguments are those that would start a daemon. */
function parseRequest(text: string): Request {
  const words = text.split('\0');
  const line = words.slice(0, words.indexOf('')).map((word) => word.slice(1));
  const [executable = '', ...args] = line.slice(line.indexOf('--') + 1);
  const variables = words.slice(line.length).flatMap((word) => {
    const [, name, value] = /^([^=]+)=(.*)/s.exec(word) ?? [];
    return name ? [[name, value] as const] : [];
  });
  return { name: basename(executable), args, environment: Object.fromEntries(variables) };
}

/** Whether a daemon of its own would differ from this one. A variable that only the service has was meant for all. */
function needsOtherSettings({ name, args, environment }: Request, pid: number): boolean {
  const { flags, values } = parseCommandLine(args);
  const differs = (variable: string): boolean =>
    environment[variable] !== undefined && environment[variable] !== process.env[variable];
  const isLogged = (service: string): boolean => debugEnabled(environment.DEBUG ?? '', `12to11:${service}`);
  return (
    flags.size > 0 ||
    Object.values(values).some((list) => list.length > 0) ||
    name !== basename(process.argv[1]) ||
    settingVariables.some(differs) ||
    (differs('DEBUG') && ['supervisor', ...services].some(isLogged)) ||
    environment.LISTEN_PID === String(pid)
  );
}

async function launch(daemon: Daemon, request: Request, launcher: Launcher): Promise<void> {
  const { environment } = request;
  const { loop, entrances } = daemon;
  if (needsOtherSettings(request, launcher.pid)) return;
  // It has never had a display, as when it started before the session had told systemd of one.
  if (!daemon.place.display && !loop.actual.hasServed) await daemon.attach(presentSession(environment));
  if (!daemon.place.display?.isNamed(environment.DISPLAY)) return;
  await daemon.refresh();
  const look = await lookVariables(daemon.place, environment);
  if (loop.wanted.end) return;
  // Nearly every program binds the clipboard in its first round trip.
  loop.edit(({ demanded }) => demanded.add('selection'));
  const words = parseCommandLine(request.args).command;
  if (needsLastingSocket(words)) return void new Command(launcher, words, daemon.sockets, look);
  const sockets = Sockets.claim(daemon.place.config.runtimeDirectory, socketNamesFor(launcher));
  daemon.serve(sockets, environment.DESKTOP_STARTUP_ID || null);
  await new Command(launcher, words, sockets, look).needsNoSocket(() => entrances.noClients(sockets));
  entrances.close(sockets);
}

/** Takes one launcher's connection. If it gets no orders, it starts a daemon of its own, which reports any fault. */
export function answerLauncher(fd: number, daemon: Daemon, log: Log): void {
  const socket = new Socket({ fd: system.duplicate(fd), allowHalfOpen: true }).setEncoding('utf8');
  let text = '';
  socket.setTimeout(requestMilliseconds, () => socket.destroy());
  socket.on('error', () => {});
  socket.on('data', (part: string) => (text += part).length > mostRequestCharacters && socket.destroy());
  socket.on('end', () => socket.destroy());
  socket.on('close', () => {
    if (!socket.readableEnded || !text) return closeSync(fd);
    const request = parseRequest(text);
    const launcher = new Launcher(system.peerProcess(fd), fd, request.environment);
    void launch(daemon, request, launcher)
      .catch((error: unknown) => log.debug?.(`a command gets its own daemon: ${messageOf(error)}`))
      .finally(() => launcher.decline());
  });
}
