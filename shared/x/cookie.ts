import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { system } from '#shared/native/system';

export const cookieKind = 'MIT-MAGIC-COOKIE-1';

export enum Family {
  internet = 0,
  internet6 = 6,
  local = 256,
  wild = 0xffff,
}

/** What an Xauthority file calls the server at a TCP address, or else at a Unix socket. */
export function cookieAddressOf(peer = '::1'): [Family, Buffer] {
  const address = peer.replace(/^::ffff:(?=.*\.)|%.*/g, '');
  if (address === '::1' || address === '127.0.0.1') return [Family.local, Buffer.from(hostname())];
  if (address.includes('.')) return [Family.internet, Buffer.from(address.split('.').map(Number))];
  const [head, tail = ''] = address
    .split('::')
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')));
  return [Family.internet6, Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex')];
}

/** libXau's own search takes the file from the environment, which has the present display's during an `-attach`. */
export function findCookie(display: number, peer?: string, file?: string): Buffer | undefined {
  const [wantedFamily, wantedAddress] = cookieAddressOf(peer);
  return system
    .readAuthority(file || join(homedir(), '.Xauthority'))
    .find(
      ({ family, address, number, name }) =>
        name === cookieKind &&
        (family === Family.wild || (family === wantedFamily && address.equals(wantedAddress))) &&
        ['', String(display)].includes(number),
    )?.data;
}
