// The service as systemd user units, for a desktop that starts graphical-session.target.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { xdgConfig } from 'xdg-basedir';
import { packageRoot } from '#shared/native/load-addon';
import { sessionVariables } from '../life-cycle/display';
import { program, type Starter } from './starter';

const [socketUnit, serviceUnit, attachUnit] = ['12to11.socket', '12to11.service', '12to11-attach.service'];
const allUnits = [socketUnit, serviceUnit, attachUnit];
const session = 'graphical-session.target';
const directory = join(xdgConfig ?? '/', 'systemd', 'user');

/** What `systemctl --user enable` would make. It works without a running manager too. */
const enablingLink = (target: string, unit: string): string => join(directory, `${target}.wants`, unit);

/** One word of `ExecStart=`, as systemd.service(5) reads it. Variables are expanded in all but the first. */
function quoted(word: string, index: number): string {
  return JSON.stringify(word).replace(index === 0 ? /%/g : /[%$]/g, '$&$&');
}

function textOf(unit: string, options: readonly string[]): string {
  const start = [...program(), ...(unit === serviceUnit ? options : [])].map(quoted).join(' ');
  const template = readFileSync(join(packageRoot(), 'systemd', unit), 'utf8');
  const outlivesSession = options[0] === '-persist' && unit !== attachUnit;
  const text = outlivesSession
    ? template.replace(`PartOf=${session}\n`, '').replace(`WantedBy=${session}`, 'WantedBy=sockets.target')
    : template;
  return text.replace(/^ExecStart=12to11/m, () => `ExecStart=${start}`);
}

/** Returns why it failed, or null. */
function systemctl(...args: string[]): string | null {
  const { status, stderr, error } = spawnSync('systemctl', ['--user', ...args], { encoding: 'utf8' });
  return status === 0 ? null : (error?.message ?? stderr.trim());
}

/** Whether this login would have started the units. */
export function unitsWillDo(): boolean {
  return systemctl('is-active', '--quiet', session) === null;
}

export const units: Starter = {
  name: 'systemd user units',
  log: 'journalctl --user -u 12to11',

  files: () => allUnits.map((unit) => join(directory, unit)).filter((path) => existsSync(path)),

  install(options) {
    const persists = options[0] === '-persist';
    mkdirSync(directory, { recursive: true });
    for (const unit of persists ? allUnits : [socketUnit, serviceUnit]) {
      const text = textOf(unit, options);
      writeFileSync(join(directory, unit), text);
      const target = /^WantedBy=(.*)/m.exec(text)?.[1];
      if (!target) continue;
      mkdirSync(dirname(enablingLink(target, unit)), { recursive: true });
      symlinkSync(join('..', unit), enablingLink(target, unit));
    }
    systemctl('daemon-reload');
    return `They start with ${session}.`;
  },

  uninstall() {
    const were = this.files().length > 0;
    for (const unit of allUnits)
      for (const path of [
        enablingLink(session, unit),
        enablingLink('sockets.target', unit),
        join(directory, unit),
      ])
        rmSync(path, { force: true });
    if (were) systemctl('daemon-reload');
  },

  start() {
    const variables = sessionVariables.filter((name) => process.env[name]);
    const failure = systemctl('import-environment', ...variables) ?? systemctl('start', socketUnit);
    if (failure !== null) throw new Error(failure);
    return Promise.resolve();
  },

  stop() {
    // With no manager there is nothing to stop.
    const installed = this.files().map((path) => basename(path));
    if (installed.length > 0) systemctl('stop', ...installed);
    return Promise.resolve();
  },
};
