// The supervisor is the main thread. The command line, the environment, signals, systemd's settings, the control
// socket and the actors' reports come in. Each actor's configuration and orders go out, by `postMessage`. It owns
// the threads' lives, the choice of display, and the files that the daemon must remove. It sees no Wayland message.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { holdInstalledFiles, packageRoot } from '#shared/installed-files';
import { drainLog } from '#shared/log';
import { addonAdvice } from '#shared/native/addon-advice';
import type * as Check from './check/check.lazy';
import { parseCommandLine, usage } from './settings/command-line';
import { Launcher } from './command/launcher';
import type * as Control from './control/control.lazy';
import { loadOnDemand } from './lazy';
import { print, reportUserError, UserError } from './terminal';
import { asksForRendererList, rendererList } from './settings/renderer-choice';
import { Supervisor } from './supervisor';
import type * as Programs from './installing/programs.lazy';
import type * as Service from './installing/service.lazy';

function version(): string {
  return (JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string })
    .version;
}

function withoutLauncher(): string {
  const path = join(packageRoot(), 'build', 'Release', 'launcher');
  if (!existsSync(path)) return addonAdvice(`${path} is missing`, packageRoot());
  return `to run a command, start ${process.argv[1]} itself, and not through Node`;
}

async function main(): Promise<void> {
  const launcher = Launcher.take(process.env);
  const commandLine = parseCommandLine(process.argv.slice(2));
  const { flags } = commandLine;
  if (flags.has('help')) print(usage);
  else if (flags.has('version')) print(`12to11 ${version()}`);
  else if (asksForRendererList(process.env)) print(rendererList);
  else if (flags.has('attach') || flags.has('detach') || flags.has('list'))
    await loadOnDemand<typeof Control>('control').control(commandLine);
  else if (flags.has('check')) await loadOnDemand<typeof Check>('check').check(commandLine);
  else if (flags.has('install-service')) await loadOnDemand<typeof Service>('service').install(commandLine);
  else if (flags.has('start-service')) await loadOnDemand<typeof Service>('service').start(commandLine);
  else if (flags.has('remove-service')) await loadOnDemand<typeof Service>('service').remove();
  else if (flags.has('add') || flags.has('remove') || flags.has('update-added'))
    loadOnDemand<typeof Programs>('programs').choose(commandLine);
  else if (commandLine.command.length > 0 && !launcher) throw new UserError(withoutLauncher());
  else {
    holdInstalledFiles();
    await Supervisor.start(commandLine, launcher);
  }
}

// Node's default is to open its debugger on a TCP port, to every user of the machine.
process.on('SIGUSR1', () => {});
process.on('exit', drainLog);
main().catch(reportUserError);
