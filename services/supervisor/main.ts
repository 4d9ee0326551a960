import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import type * as Check from './check/check.lazy';
import { Launcher } from './command/launcher';
import { parseCommandLine, usage } from './command-line';
import { loadOnDemand } from './on-demand';
import { print } from './print';
import { asksForRendererList, rendererList } from './renderer-choice';
import { Supervisor } from './supervisor';
import type * as Units from './systemd/units.lazy';
import { reportUserError } from './user-error';

function version(): string {
  return (JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string })
    .version;
}

async function main(): Promise<void> {
  const launcher = Launcher.take(process.env);
  const commandLine = parseCommandLine(process.argv.slice(2));
  const { flags } = commandLine;
  if (flags.has('help')) print(usage);
  else if (flags.has('version')) print(`12to11 ${version()}`);
  else if (asksForRendererList(process.env)) print(rendererList);
  else if (flags.has('check')) await loadOnDemand<typeof Check>('check').check(commandLine);
  else if (flags.has('install-service')) loadOnDemand<typeof Units>('units').install(commandLine);
  else if (flags.has('remove-service')) loadOnDemand<typeof Units>('units').remove();
  else if (commandLine.command.length > 0 && !launcher) Launcher.startOver();
  else new Supervisor(commandLine, launcher);
}

// Node's default is to open its debugger on a TCP port, to every user of the machine.
process.on('SIGUSR1', () => {});
main().catch(reportUserError);
