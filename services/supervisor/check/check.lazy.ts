import type { RendererName } from '#shared/config';
import { printable } from '#shared/log';
import { readLook } from '../command/look';
import type { CommandLine } from '../settings/command-line';
import { configure } from '../settings/configuration';
import { serviceRows } from '../installing/service.lazy';
import { Display, presentSession } from '../life-cycle/display';
import { print } from '../terminal';
import { surveyDesktop } from './desktop-survey';
import { tryFrames, type FrameResult } from './frame-trials';
import { lookRows } from './look-rows';
import { listMonitors, monitorRows } from './monitor-rows';
import { reportOf } from './report';
import { tryDaemon, type Trial } from './trial';

/** `-check`: looks at the desktop, starts the daemon once with each renderer, with `-frames` draws through the chosen one, and prints what it found. */
export async function check(commandLine: CommandLine): Promise<void> {
  const display = await Display.connect(presentSession());
  await report(commandLine, display).finally(() => display.close());
}

async function report(commandLine: CommandLine, display: Display): Promise<void> {
  const { x, resources } = display;
  const warnings: string[] = [];
  const config = configure(commandLine, process.env, resources, {
    warn: (message) => warnings.push(message),
  });
  const desktop = await surveyDesktop(x);
  // The chosen one runs as the user's own daemon would. Naming it could turn the default's converter off.
  const tryRenderer = (name: RendererName): Promise<Trial> =>
    tryDaemon(commandLine, name === config.renderer.name ? {} : { RENDERER: name });
  const trials = { picture: await tryRenderer('picture'), egl: await tryRenderer('egl') };
  const frames: FrameResult[] = [];
  if (commandLine.flags.has('frames')) {
    const unscaled = { GLOBAL_SCALE: '1', OUTPUT_SCALE: '' };
    const { complaints } = await tryDaemon(
      commandLine,
      unscaled,
      async (path) => void frames.push(...(await tryFrames(path, x))),
    );
    for (const verdict of complaints)
      if (!warnings.includes(verdict)) frames.push({ label: 'Logged', verdict, failed: false });
  }
  const service = await serviceRows();
  const wanted = await readLook(display, config, process.env);
  const look = await lookRows(wanted);
  const monitors = monitorRows(await listMonitors(x), config, wanted.scale);
  for (const line of reportOf({ config, warnings, desktop, trials, frames, monitors, look, service }))
    print(printable(line));
  if (!trials[config.renderer.name].globals || frames.some(({ failed }) => failed)) process.exitCode = 1;
}
