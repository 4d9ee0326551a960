import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onCleanUp } from '#test/harness/lifetime';

const socketPathOf = (number) => `/tmp/.X11-unix/X${number}`;

/**
 * Forwards a display's bytes but not its descriptors, as `ssh -X` does. It can also hide extensions that
 * a server can't be started without, `alter` requests in place, and `delay` what the server says. Resolves with
 * the new display's name.
 */
export async function startXProxy(
  display: string,
  hiddenExtensions: string[] = [],
  alter = (_bytes: Buffer) => {},
  delay = (deliver: () => void) => deliver(),
) {
  const server = createServer((client) => {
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
  // Far from the numbers that servers pick for themselves, and different for each test process.
  const number = 10_000 + (process.pid % 40_000);
  await once(server.listen(socketPathOf(number)), 'listening');
  onCleanUp(() => void server.close());
  return `:${number}`;
}
