/** Something that the user can put right. It is shown as one line, with no stack trace. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly status = 1,
  ) {
    super(message);
  }
}
