import { readdirSync } from 'node:fs';
import type { Socket } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Log, messageOf } from '#shared/log';
import { system } from '#shared/native/system';
import { within } from '#shared/within';
import { Predefined } from '#shared/x/atoms';
import { XConnection, type AnyXConnection } from '#shared/x/connection';
import { dial, type XLine } from '#shared/x/dial';
import { getProperty } from '#shared/x/properties';
import type { XHost } from '#shared/x/transport';
import { absolute } from '../settings/working-directory';
import { UserError } from '../terminal';

const requiredExtensions = ['RENDER', 'SHAPE', 'XFIXES', 'XKEYBOARD', 'XInputExtension'];
/** More than a round trip on a poor link. */
const answerMilliseconds = 3000;
const keepAliveMilliseconds = 30_000;

/** The variables that belong to an X session. */
export const sessionVariables = ['DISPLAY', 'XAUTHORITY', 'XMODIFIERS'] as const;
export type Session = Partial<Record<(typeof sessionVariables)[number], string>>;

/** That of this process or another, with the cookie file named in full. */
export function presentSession({ DISPLAY, XAUTHORITY, XMODIFIERS } = process.env): Session {
  return { DISPLAY, XAUTHORITY: absolute(XAUTHORITY || join(homedir(), '.Xauthority')), XMODIFIERS };
}

/** The main thread has no turns, so it flushes in a microtask. */
function mainThreadHost(): XHost {
  const log = new Log('supervisor');
  let flush = (): void => {};
  return {
    service: 'supervisor',
    config: { synchronize: false },
    log,
    turn: (work) => work(),
    receiveWaiting: () => {},
    flushSoon: () => queueMicrotask(flush),
    beforeFlush: (hook) => ((flush = hook), () => {}),
    onFault: (error) => log.bug(error),
  };
}

/**
 * The supervisor's own connection to an X server. While it lasts, so does the server, whatever the actors meet: one that
 * is full refuses only new connections. It also keeps a server from resetting, as that does when its last client leaves.
 */
export class Display {
  private static readonly open = new Set<Display>();
  /** Resolves if the server ends the connection, or we do. */
  readonly lost: Promise<void>;
  readonly x: AnyXConnection;
  /** `RESOURCE_MANAGER`, as it was last read. */
  resources: string | null = null;
  private readonly socket: Socket;

  /** Rejects with a `UserError` that names the cause. */
  static async connect(session: Session, patienceMilliseconds?: number): Promise<Display> {
    const { DISPLAY: name, XAUTHORITY: cookieFile } = session;
    if (!name) throw new UserError('DISPLAY is not set; 12to11 needs an X server to put its windows on');
    const hangUp = new AbortController();
    const timer = patienceMilliseconds && setTimeout(() => hangUp.abort(), patienceMilliseconds);
    try {
      const display = new Display(session, await dial(name, cookieFile, hangUp.signal));
      await display.readResources();
      if (display.isLost) throw new Error('the server hung up');
      return display;
    } catch (error) {
      const problem = hangUp.signal.aborted ? 'it does not answer' : messageOf(error);
      hangUp.abort();
      throw new UserError(
        `cannot open X display ${name}: ${problem.trim()}; check that it runs, and DISPLAY and XAUTHORITY`,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Ends the actors' X connections, whichever library made them. A thread that waits in libxcb for a server
   * that will never answer can't be stopped otherwise. Nothing else that we do uses TCP.
   */
  static hangUpOnActors(): void {
    const spared = [...Display.open].map(
      ({ socket }) => (socket as { _handle?: { fd: number } })._handle?.fd,
    );
    for (const fd of readdirSync('/proc/self/fd').map(Number)) {
      const peer = fd > 2 && !spared.includes(fd) ? system.peerAddress(fd) : null;
      if (typeof peer === 'number' || /\/X\d+$/.test(peer ?? '')) system.shutDown(fd);
    }
  }

  private constructor(
    readonly session: Session,
    line: XLine,
  ) {
    this.socket = line.socket.on('error', () => {});
    this.x = new XConnection(mainThreadHost(), line);
    Display.open.add(this);
    this.lost = new Promise((resolve) =>
      this.socket.once('close', () => {
        Display.open.delete(this);
        resolve();
      }),
    );
  }

  get isLost(): boolean {
    return this.socket.destroyed;
  }

  isNamed(name: string | undefined): boolean {
    const plain = (text: string | undefined): string | undefined =>
      text?.replace(/^unix:/, ':').replace(/\.0$/, '');
    return plain(name) === plain(this.session.DISPLAY);
  }

  isOf({ DISPLAY, XAUTHORITY, XMODIFIERS }: Session): boolean {
    return (
      this.isNamed(DISPLAY) &&
      XAUTHORITY === this.session.XAUTHORITY &&
      XMODIFIERS === this.session.XMODIFIERS
    );
  }

  /** libxcb, the GPU's driver and idle commands all read the environment, so no actor may be starting meanwhile. */
  enter(persists: boolean): void {
    for (const name of sessionVariables) {
      const value = this.session[name];
      if (value === undefined) delete process.env[name];
      else if (value !== process.env[name]) process.env[name] = value;
    }
    // A server that has become unreachable says nothing, and its programs should be suspended.
    if (this.x.isRemote) this.socket.setKeepAlive(persists, keepAliveMilliseconds);
  }

  async readResources(): Promise<void> {
    const { x } = this;
    const property = await x.whileOpen(getProperty(x, x.screen.firstRoot, Predefined.RESOURCE_MANAGER));
    this.resources = property?.format === 8 ? property.data.toString().split('\0', 1)[0] : null;
  }

  /** The actors would find it out too, but only after the command has begun, or the daemon has left its display. */
  async checkExtensions(): Promise<void> {
    const codes = await this.x.whileOpen(
      Promise.all(requiredExtensions.map((name) => this.x.queryExtension(name))),
    );
    const missing = requiredExtensions.find((_, index) => codes?.[index] === null);
    if (!missing) return;
    // An untrusted client sees none of them.
    const advice = codes?.every((code) => code === null)
      ? '; it hides its extensions from an untrusted connection, as `ssh -X` may make, so use `ssh -Y`'
      : '';
    throw new UserError(
      `the X server on ${this.session.DISPLAY} lacks ${missing}, which is required${advice}`,
    );
  }

  /** False while it is stopped, out of reach or grabbed by another client, and once it is lost. */
  async answers(): Promise<boolean> {
    const answer = this.x.whileOpen(this.x.sync().then(() => true));
    return (await within(answerMilliseconds, answer)) ?? false;
  }

  close(): void {
    this.socket.destroy();
  }
}
