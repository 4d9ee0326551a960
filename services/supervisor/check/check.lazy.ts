import { printable } from '#shared/log';
import type { CommandLine } from '../command-line';
import { configure, connectToX, displayOf } from '../configuration';
import { print } from '../print';
import { surveyDesktop } from './desktop-survey';
import { reportOf } from './report';
import { tryRenderer } from './trial';

/** `-check`: looks at the desktop, starts the daemon once with each renderer, and prints what it found. */
export async function check(commandLine: CommandLine): Promise<void> {
  const warnings: string[] = [];
  const server = connectToX(displayOf(process.env));
  const config = configure(commandLine, process.env, server, { warn: (message) => warnings.push(message) });
  const desktop = await surveyDesktop(config);
  const trials = {
    picture: await tryRenderer('picture', commandLine),
    egl: await tryRenderer('egl', commandLine),
  };
  server.close();
  for (const line of reportOf({ config, warnings, desktop, trials })) print(printable(line));
  if (!trials[config.renderer.name].globals) process.exitCode = 1;
}
