import { writeSync } from 'node:fs';
import { Log } from '#shared/log';

/** Something that the user can put right. It is shown as one line, with no stack trace. */
export class UserError extends Error {
  override readonly name = 'UserError';

  constructor(
    message: string,
    readonly status = 1,
  ) {
    super(message);
  }
}

/** Each bundle has its own copy of the class, so this goes by the name. An addon that can't be loaded counts too. */
export function reportUserError(error: unknown): void {
  const { name, message, code, status = 1 } = error as UserError & NodeJS.ErrnoException;
  if (name !== 'UserError' && code !== 'ERR_DLOPEN_FAILED') throw error;
  new Log('supervisor').error(message);
  process.exitCode = status;
}

export function print(line: string): void {
  try {
    writeSync(1, `${line}\n`);
  } catch {
    // Whoever asked has stopped listening.
  }
}
