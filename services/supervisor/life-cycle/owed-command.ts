import { whereToRun } from '#shared/processes';
import { startDirectory } from '../settings/working-directory';

const patienceMilliseconds = 3000;

/** The `idleDeinhibitCommand` that the bridge has yet to run. Without it, the screen would stay on for good. */
export class OwedCommand {
  text: string | null = null;

  /** For when the bridge has gone, or the program ends. */
  settle(): void {
    const { text } = this;
    this.text = null;
    if (text === null) return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
    spawnSync('/bin/sh', ['-c', text], {
      cwd: whereToRun({ startDirectory }),
      stdio: ['ignore', 2, 2],
      timeout: patienceMilliseconds,
      killSignal: 'SIGKILL',
    });
  }
}
