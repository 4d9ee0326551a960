import { closeSync, openSync, writeFileSync } from 'node:fs';
import { errorHeading } from '#shared/log';
import { system } from '#shared/native/system';

const ordersFd = 4;

/** How the command's surroundings differ from those that the caller gave us. */
export interface Changes {
  readonly set: Readonly<Record<string, string>>;
  readonly unset: readonly string[];
  readonly close: readonly number[];
}

/** Points one of our standard descriptors at nothing, so that whoever reads the other end doesn't wait for us. */
export function letGoOf(fd: number): void {
  const nothing = openSync('/dev/null', 'r+');
  system.replaceDescriptor(fd, nothing);
  closeSync(nothing);
}

/**
 * The process that the caller started, which has forked us and waits in `native/launcher.cc`. It becomes the
 * command, so that signals, status, limits, descriptors and bytes pass between the two without us.
 */
export class Launcher {
  private waiting = true;

  private constructor(readonly pid: number) {
    process.on('exit', (status) => this.exit(status));
  }

  /** Null if none started us. */
  static take(environment: NodeJS.ProcessEnv): Launcher | null {
    const pid = Number(environment.LAUNCHER_OF_12TO11);
    delete environment.LAUNCHER_OF_12TO11;
    return pid ? new Launcher(pid) : null;
  }

  /** The launcher has the command's own bytes, as the last `wordCount` of its arguments. */
  run(wordCount: number, { set, unset, close }: Changes): void {
    for (const fd of [0, 1]) letGoOf(fd);
    this.send([
      ...unset.flatMap((name) => ['unset', name]),
      ...Object.entries(set).flatMap(([name, value]) => ['set', `${name}=${value}`]),
      ...close.flatMap((fd) => ['close', fd]),
      ...['heading', errorHeading()],
      ...['run', wordCount],
    ]);
  }

  /** It does nothing once the command runs. */
  exit(status: number): void {
    this.send(['exit', status]);
  }

  private send(words: readonly (string | number)[]): void {
    if (!this.waiting) return;
    this.waiting = false;
    try {
      writeFileSync(ordersFd, words.map((word) => `${word}\0`).join(''));
    } catch {
      // A signal has ended it while we started.
    }
    closeSync(ordersFd);
  }
}
