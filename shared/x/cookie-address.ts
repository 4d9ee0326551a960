import { hostname } from 'node:os';

/** A server's address and its family, as `x11` reads them from an Xauthority file: IPv6 as its 16 bytes. */
export function cookieAddressOf(peer = '::1'): [string, 'IPv4' | 'IPv6' | undefined] {
  const address = peer.replace(/^::ffff:(?=.*\.)|%.*/g, '');
  if (address === '::1' || address === '127.0.0.1') return [hostname(), undefined];
  if (address.includes('.')) return [address, 'IPv4'];
  const [head, tail = ''] = address
    .split('::')
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')));
  return [Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex').toString('latin1'), 'IPv6'];
}
