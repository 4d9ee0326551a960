import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Log } from '#shared/log';
import { packageRoot } from '#shared/native/load-addon';
import { parseCommandLine, usage } from './command-line';
import { asksForRendererList, rendererList } from './renderer-choice';
import { print, Supervisor } from './supervisor';
import { UserError } from './user-error';

function version(): string {
  return (JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string })
    .version;
}

try {
  const commandLine = parseCommandLine(process.argv.slice(2));
  if (commandLine.flags.has('help')) print(usage);
  else if (commandLine.flags.has('version')) print(`12to11 ${version()}`);
  else if (asksForRendererList(process.env)) print(rendererList);
  else new Supervisor(commandLine);
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  new Log('supervisor').warn(error.message);
  process.exitCode = error.status;
}
