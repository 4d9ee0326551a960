import { connect, type Socket } from 'node:net';
import findCookie from 'x11/lib/auth';
import FrameBuffer from 'x11/lib/framebuffer';
import { readServerHello, writeClientHello, type ServerHello } from 'x11/lib/handshake';
import { cookieAddressOf } from './cookie-address';
import { parseDisplayName, type DisplayName } from './display-name';

export interface XVisual {
  readonly id: number;
  readonly depth: number;
  readonly trueColor: boolean;
}

export interface XScreen {
  readonly number: number;
  readonly root: number;
  /** Screen 0's root, which has the properties of the whole display, such as `RESOURCE_MANAGER`. */
  readonly firstRoot: number;
  readonly rootVisual: number;
  readonly rootDepth: number;
  readonly defaultColormap: number;
  /** The sizes are those at the time of connecting. */
  readonly width: number;
  readonly height: number;
  readonly widthMm: number;
  readonly heightMm: number;
  readonly visuals: readonly XVisual[];
}

/** A socket on which the X server has accepted us. */
export interface XLine {
  readonly socket: Socket;
  readonly screen: XScreen;
  readonly idBase: number;
  readonly idMask: number;
  readonly mostRequestBytes: number;
  /** Sets who gets what arrives. The bytes are lent until it returns. */
  listen(listener: (bytes: Buffer, length: number) => void): void;
}

const firstTcpPort = 6000;
const trueColor = 4;

/** Connects and shakes hands. It rejects with a message that a user can act on. `signal` ends the connection. */
export async function dial(display: string, signal?: AbortSignal): Promise<XLine> {
  const name = parseDisplayName(display);
  const handshake = new FrameBuffer();
  let listener = (bytes: Buffer, length: number): void =>
    handshake.write(Buffer.from(bytes.subarray(0, length)));
  const socket = await openSocket(name, (bytes, length) => listener(bytes, length), signal);
  try {
    const hello = await shakeHands(socket, handshake, name);
    return {
      socket,
      screen: screenOf(hello, name.screen),
      idBase: hello.resource_base,
      idMask: hello.resource_mask,
      mostRequestBytes: hello.max_request_length * 4,
      listen: (next) => (listener = next),
    };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function openSocket(
  name: DisplayName,
  receive: (bytes: Buffer, length: number) => void,
  signal?: AbortSignal,
): Promise<Socket> {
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

function shakeHands(socket: Socket, stream: FrameBuffer, name: DisplayName): Promise<ServerHello> {
  const [address, family] = cookieAddressOf(socket.remoteAddress);
  return new Promise((resolve, reject) => {
    socket.once('close', () => reject(new Error('the server hung up')));
    stream.on('data', (bytes) => socket.write(bytes));
    readServerHello(stream, (error, hello) =>
      error ? reject(new Error(error.message.replace(/^[^:]*: /, '').trim())) : resolve(hello),
    );
    // Without a readable cookie the server may still let us in, and otherwise says why not.
    findCookie(String(name.number), address, family, (_, cookie) => {
      const credentials = { name: cookie?.authName ?? '', data: cookie?.authData ?? '' };
      // A server may refuse before it has read all, and a second write would then fail before we read why.
      socket.cork();
      writeClientHello(stream, undefined, undefined, undefined, credentials);
      socket.uncork();
    });
  });
}

function screenOf(hello: ServerHello, number: number): XScreen {
  const screen = hello.screen.at(number);
  if (!screen) throw new Error(`it has no screen ${number}`);
  return {
    number,
    root: screen.root,
    firstRoot: hello.screen[0].root,
    rootVisual: screen.root_visual,
    rootDepth: screen.root_depth,
    defaultColormap: screen.default_colormap,
    width: screen.pixel_width,
    height: screen.pixel_height,
    widthMm: screen.mm_width,
    heightMm: screen.mm_height,
    visuals: Object.entries(screen.depths).flatMap(([depth, visuals]) =>
      Object.values(visuals).map((visual) => ({
        id: visual.vid,
        depth: Number(depth),
        trueColor: visual.class === trueColor,
      })),
    ),
  };
}
