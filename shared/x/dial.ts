import { connect, Socket } from 'node:net';
import { system } from '#shared/native/system';
import { cookieKind, findCookie } from './cookie';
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
  try {
    // libxcb prefers the abstract socket, and both must reach the same server. Node 20 would pad its name.
    const options = { fd: system.connect(`\0${path}`), onread, signal };
    return Promise.resolve(new Socket(options));
  } catch {
    return attempt({ path });
  }
}

function shakeHands(
  socket: Socket,
  listen: XLine['listen'],
  name: DisplayName,
  cookieFile?: string,
): Promise<XSetup> {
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
    // Without a cookie the server may still let us in, and otherwise says why not.
    const cookie = findCookie(name.number, socket.remoteAddress, cookieFile);
    socket.write(packSetupRequest(cookie ? cookieKind : '', cookie?.toString('latin1') ?? ''));
  });
}
