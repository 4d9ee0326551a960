// The service without systemd: an XDG autostart entry runs `-start-service`, which leaves the sockets to `native/holder.cc`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { xdgConfig } from 'xdg-basedir';
import { execLineOf, shellLineOf } from '#shared/freedesktop/exec-line';
import { packageRoot } from '#shared/native/load-addon';
import { endOf } from '../command/command';
import { allProcesses, isOurs } from '../command/process-list';
import { launchPathIn, serviceSocketName } from '../command/service';
import { Display, presentSession } from '../life-cycle/display';
import { Sockets } from '../life-cycle/sockets';
import { runtimeDirectoryOf } from '../settings/configuration';
import { program, type Starter } from './starter';

const entryPath = join(xdgConfig ?? '/', 'autostart', '12to11.desktop');
const inRuntimeDirectory = (name: string): string => join(process.env.XDG_RUNTIME_DIR ?? '/', name);
const [commandPath, logPath] = ['12to11.command', '12to11.log'].map(inRuntimeDirectory);
/** Those that run autostart entries, as `XDG_CURRENT_DESKTOP` names them. */
const desktops =
  /(^|:)(X-)?(Budgie|Cinnamon|DDE|Deepin|GNOME|KDE|LXDE|LXQt|MATE|Pantheon|TDE|UKUI|Unity|XFCE)($|[:-])/i;
const connectMilliseconds = 10_000;

function findHolder(): number | undefined {
  const isHolder = (pid: number): boolean => {
    try {
      const [executable, , command] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
      return executable.endsWith('/holder') && command === commandPath && isOurs(pid);
    } catch {
      return false;
    }
  };
  return [...allProcesses()].map(({ pid }) => pid).find(isHolder);
}

function writeCommand(options: readonly string[]): void {
  writeFileSync(commandPath, [...program(), ...options].map((word) => `${word}\0`).join(''), { mode: 0o600 });
}

export const autostart: Starter = {
  name: 'an autostart entry',
  log: logPath,

  files: () => (existsSync(entryPath) ? [entryPath] : []),

  install(options) {
    const [node, , executable] = program();
    const words = [node, executable, '-start-service', ...options];
    const lines = [
      '[Desktop Entry]',
      'Type=Application',
      'Name=12to11',
      'Comment=Wayland programs on the X11 desktop',
      `Exec=${execLineOf(words)}`,
      'StartupNotify=false',
      'NoDisplay=true',
    ];
    mkdirSync(dirname(entryPath), { recursive: true });
    writeFileSync(entryPath, `${lines.join('\n')}\n`);
    // A holder that runs reads it for each daemon.
    if (existsSync(commandPath)) writeCommand(options);
    return desktops.test(process.env.XDG_CURRENT_DESKTOP ?? '')
      ? 'Your desktop runs it at each login.'
      : `A plain window manager doesn't run it, so add this line to its start-up file or to ~/.xinitrc:\n  ${shellLineOf(words)}`;
  },

  uninstall: () => rmSync(entryPath, { force: true }),

  async start(options) {
    const directory = runtimeDirectoryOf(process.env);
    // The holder can't say why it fails.
    const display = await Display.connect(presentSession(), connectMilliseconds);
    try {
      const sockets = Sockets.claim(directory, [serviceSocketName]);
      const paths = [sockets.path, launchPathIn(directory), sockets.lockPath];
      sockets.add(launchPathIn(directory));
      sockets.restore();
      writeCommand(options);
      const endsWith = options[0] === '-persist' ? '' : (display.session.DISPLAY ?? '');
      const holder = spawn(
        join(packageRoot(), 'build', 'Release', 'holder'),
        [endsWith, commandPath, ...paths],
        {
          cwd: '/',
          detached: true,
          env: {
            ...process.env,
            ...display.session,
            DESKTOP_STARTUP_ID: undefined,
            DESKTOP_AUTOSTART_ID: undefined,
            NODE_EXTRA_CA_CERTS: undefined,
            HELD_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
          },
          stdio: [
            'ignore',
            'ignore',
            openSync(logPath, 'w', 0o600),
            ...paths.map((path) => sockets.descriptorAt(path)),
          ],
        },
      );
      await once(holder, 'spawn').catch((error: unknown) => {
        sockets.remove();
        throw error;
      });
      holder.unref();
    } finally {
      display.close();
    }
  },

  async stop() {
    const holder = findHolder();
    if (holder === undefined) return;
    const ended = endOf(holder);
    process.kill(holder);
    await ended;
    rmSync(logPath, { force: true });
  },
};
