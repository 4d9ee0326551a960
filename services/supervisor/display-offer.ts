import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '#shared/log';
import { connectToX, displayOf } from './configuration';
import { timedOut, within } from './deadline';
import { UserError } from './user-error';
import { absolute } from './working-directory';

const requiredExtensions = ['RENDER', 'SHAPE', 'XFIXES', 'XKEYBOARD', 'XInputExtension'];
const patienceMilliseconds = 10_000;

/** The variables that belong to an X session. */
export const sessionVariables = ['DISPLAY', 'XAUTHORITY', 'XMODIFIERS'] as const;
export type Session = Partial<Record<(typeof sessionVariables)[number], string>>;

/** A display that has been seen to work. */
export interface DisplayOffer {
  readonly session: Session;
  /** The `RESOURCE_MANAGER` property, in base 64. */
  readonly resources: string | null;
}

/** That of this process, with the cookie file named in full. */
export function presentSession(): Session {
  const { DISPLAY, XAUTHORITY, XMODIFIERS } = process.env;
  return { DISPLAY, XAUTHORITY: absolute(XAUTHORITY || join(homedir(), '.Xauthority')), XMODIFIERS };
}

/** libxcb, the GPU's driver and idle commands all read the environment, so no actor may be starting meanwhile. */
export function enterSession(session: Session): void {
  for (const name of sessionVariables) {
    const value = session[name];
    if (value === undefined) delete process.env[name];
    else if (value !== process.env[name]) process.env[name] = value;
  }
}

/** Checks the present session's display, and stays connected during `use`: a server resets when its last client leaves. */
export async function withDisplay<T>(use: (offer: DisplayOffer) => Promise<T>): Promise<T> {
  const display = displayOf(process.env);
  const { dial } = await import('#shared/x/dial');
  const hangUp = new AbortController();
  try {
    // Xlib would wait for ever for a server that doesn't answer, and not say why one refuses.
    const problem = await within(
      patienceMilliseconds,
      dial(display, hangUp.signal).then(() => null, messageOf),
    );
    if (problem)
      throw new UserError(
        `cannot open X display ${display}: ${problem === timedOut ? 'it does not answer' : problem}`,
      );
    const server = connectToX(display);
    const missing = requiredExtensions.find((name) => !server.hasExtension(name));
    const resources = server.resourceManager()?.toString('base64') ?? null;
    server.close();
    if (missing) throw new UserError(`the X server on ${display} lacks ${missing}, which is required`);
    return await use({ session: presentSession(), resources });
  } finally {
    hangUp.abort();
  }
}
