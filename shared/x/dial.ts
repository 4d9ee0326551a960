import { connect, type Socket } from 'node:net';
import findCookie from 'x11/lib/auth';
import { cookieAddressOf } from './cookie-address';
import { parseDisplayName, type DisplayName } from './display-name';
import { packSetupRequest, readSetupReply, type XSetup } from './setup';

type Listener = (bytes: Buffer, length: number) => void;

/** A socket on which the X server has accepted us. */
export interface XLine extends XSetup {
  readonly socket: Socket;
  /** Sets who gets what arrives. The bytes are lent until it returns. */
  listen(listener: Listener): void;
}

const firstTcpPort = 6000;

/** Connects and shakes hands. It rejects with a message that a user can act on. `signal` ends the connection. */
export async function dial(
  display: string,
  cookieFile = process.env.XAUTHORITY,
  signal?: AbortSignal,
): Promise<XLine> {
  const name = parseDisplayName(display);
  let listener: Listener = () => {};
  const listen = (next: Listener): void => void (listener = next);
  const socket = await openSocket(name, (bytes, length) => listener(bytes, length), signal);
  try {
    return { socket, listen, ...(await shakeHands(socket, listen, name, cookieFile)) };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function openSocket(name: DisplayName, receive: Listener, signal?: AbortSignal): Promise<Socket> {
  const buffer = Buffer.allocUnsafeSlow(1 << 16);
  const onread = { buffer, callback: (length: number) => (receive(buffer, length), true) };
  const attempt = (address: { path: string } | { host: string; port: number; noDelay: true }) =>
    new Promise<Socket>((resolve, reject) => {
      const socket = connect({ ...address, onread, signal }, () => resolve(socket));
      socket.once('error', (error: NodeJS.ErrnoException) => {
        const place = 'path' in address ? address.path : `${address.host}:${address.port}`;
        const absent = error.code === 'ENOENT' || error.code === 'ECONNREFUSED';
        reject(new Error(absent ? `no X server listens on ${place}` : error.message));
      });
    });
  if (name.host) return attempt({ host: name.host, port: firstTcpPort + name.number, noDelay: true });
  const path = `/tmp/.X11-unix/X${name.number}`;
  // Under a private /tmp, only the server's abstract socket is within reach.
  return attempt({ path }).catch((error: Error) =>
    attempt({ path: `\0${path}` }).catch(() => Promise.reject(error)),
  );
}

function shakeHands(
  socket: Socket,
  listen: XLine['listen'],
  name: DisplayName,
  cookieFile?: string,
): Promise<XSetup> {
  const [address, family] = cookieAddressOf(socket.remoteAddress);
  return new Promise((resolve, reject: (error: Error) => void) => {
    let reply = Buffer.alloc(0);
    socket.once('close', () => reject(new Error('the server hung up')));
    listen((bytes, length) => {
      reply = Buffer.concat([reply, bytes.subarray(0, length)]);
      try {
        const setup = readSetupReply(reply, name.screen);
        if (setup) resolve(setup);
      } catch (error) {
        reject(error as Error);
      }
    });
    // The package takes the file from the environment, whose real one other threads are reading.
    const { env } = process;
    process.env = { XAUTHORITY: cookieFile };
    try {
      // Without a readable cookie the server may still let us in, and otherwise says why not.
      findCookie(String(name.number), address, family, (_, cookie) =>
        socket.write(packSetupRequest(cookie?.authName ?? '', cookie?.authData ?? '')),
      );
    } finally {
      process.env = env;
    }
  });
}
