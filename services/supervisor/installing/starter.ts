import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';

/** One way to have the service's sockets from each login on. `options` are the daemon's, with any `-persist` first. */
export interface Starter {
  readonly name: string;
  /** Where the daemon's messages are. */
  readonly log: string;
  /** Those that are installed. */
  files(): string[];
  /** Follows `uninstall`, since a link there may lead to somebody else's file. Returns a sentence on when it starts. */
  install(options: readonly string[]): string;
  uninstall(): void;
  /** For the present login. */
  start(options: readonly string[]): Promise<void>;
  stop(): Promise<void>;
}

/** A login's `PATH` has neither a version manager's Node nor npm's prefix, so both are named in full. */
export function program(): string[] {
  return [process.execPath, '--v8-pool-size=1', join(packageRoot(), 'bin', '12to11')];
}
