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

/** Each bundle has its own copy of the class, so this goes by the name. */
export function reportUserError(error: unknown): void {
  const { name, message, status } = error as UserError;
  if (name !== 'UserError') throw error;
  new Log('supervisor').error(message);
  process.exitCode = status;
}
