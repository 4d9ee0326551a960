import { closeSync, openSync, writeFileSync } from 'node:fs';
import { system } from '#shared/native/system';

const forkerFd = 4;

/** How the command's surroundings differ from those that the caller gave us. */
export interface Changes {
  readonly set: Readonly<Record<string, string>>;
  readonly unset: readonly string[];
  readonly close: readonly number[];
  /** To put after the word with that index. */
  readonly options: { readonly after: number; readonly words: readonly string[] };
  /** The socket to connect to for `WAYLAND_SOCKET`. */
  readonly connect: string | null;
  /** What it should put before an error. */
  readonly heading: string;
}

/** Points one of our standard descriptors at nothing, so that whoever reads the other end doesn't wait for us. */
export function letGoOf(fd: number): void {
  const nothing = openSync('/dev/null', 'r+');
  system.replaceDescriptor(fd, nothing);
  closeSync(nothing);
}

/**
 * The process that the caller started, which waits for our orders in `native/launcher.cc`. It becomes the
 * command, so that signals, status, limits, descriptors and bytes pass between the two without us.
 */
export class Launcher {
  private waiting = true;

  constructor(
    readonly pid: number,
    private readonly ordersFd: number,
    /** That of the command. */
    readonly environment: NodeJS.ProcessEnv,
  ) {}

  /** The one that forked us, if any. */
  static take(environment: NodeJS.ProcessEnv): Launcher | null {
    const pid = Number(environment.LAUNCHER_OF_12TO11);
    delete environment.LAUNCHER_OF_12TO11;
    const launcher = pid ? new Launcher(pid, forkerFd, { ...environment }) : null;
    process.on('exit', (status) => launcher?.exit(status));
    return launcher;
  }

  /** The launcher has the command's own bytes, as the last `wordCount` of its arguments. */
  run(wordCount: number, { set, unset, close, options, connect, heading }: Changes): void {
    this.send([
      ...unset.flatMap((name) => ['unset', name]),
      ...Object.entries(set).flatMap(([name, value]) => ['set', `${name}=${value}`]),
      ...close.flatMap((fd) => ['close', fd]),
      ...['heading', heading],
      ...(connect === null ? [] : ['connect', connect]),
      ...options.words.flatMap((word) => ['option', word]),
      ...['after', options.after],
      ...['run', wordCount],
    ]);
  }

  /** It does nothing once the command runs. */
  exit(status: number): void {
    this.send(['exit', status]);
  }

  /** It then starts a daemon of its own. */
  decline(): void {
    this.send([]);
  }

  private send(words: readonly (string | number)[]): void {
    if (!this.waiting) return;
    this.waiting = false;
    try {
      writeFileSync(this.ordersFd, words.map((word) => `${word}\0`).join(''));
    } catch {
      // A signal has ended it while we started.
    }
    closeSync(this.ordersFd);
  }
}
