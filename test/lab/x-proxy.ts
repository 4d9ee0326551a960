import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { onCleanUp } from '#test/harness/lifetime';

const socketPathOf = (number) => `/tmp/.X11-unix/X${number}`;

/**
 * Forwards a display's bytes but not its descriptors, as `ssh -X` does. It can also hide extensions that
 * a server can't be started without, `alter` requests in place, and `delay` what the server says. Resolves with
 * the new display's name.
 */
export async function startXProxy(
  display: string,
  hiddenExtensions?: string[],
  alter?: (bytes: Buffer) => void,
  delay?: (deliver: () => void) => void,
) {
  const server = createProxy(display, hiddenExtensions, alter, delay);
  // Far from the numbers that servers pick for themselves, and different for each test process.
  const number = 10_000 + (process.pid % 40_000);
  await once(server.listen(socketPathOf(number)), 'listening');
  return `:${number}`;
}

/** Forwards a display from a TCP port of the loopback interface. Resolves with the new display's name. */
export async function startTcpXProxy(display: string) {
  const server = createProxy(display);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port - 6000}`;
}

function createProxy(
  display: string,
  hiddenExtensions: string[] = [],
  alter = (_bytes: Buffer) => {},
  delay = (deliver: () => void) => deliver(),
) {
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect(socketPathOf(display.slice(1)));
    client.on('data', (bytes: Buffer) => {
      // A query for a misspelt name finds nothing.
      for (const name of hiddenExtensions) if (bytes.includes(name)) bytes.write('?', bytes.indexOf(name));
      alter(bytes);
      upstream.write(bytes);
    });
    upstream.on('data', (bytes: Buffer) => delay(() => client.write(bytes)));
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ])
      socket.on('error', () => {}).on('close', () => other.destroy());
  });
  onCleanUp(() => void server.close());
  return server;
}
