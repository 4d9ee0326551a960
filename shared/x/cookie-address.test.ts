import { hostname } from 'node:os';
import { cookieAddressOf } from './cookie-address';

const bytes = (hex) => Buffer.from(hex, 'hex').toString('latin1');

test.each([
  [undefined, hostname(), undefined],
  ['127.0.0.1', hostname(), undefined],
  ['192.0.2.7', '192.0.2.7', 'IPv4'],
  ['::ffff:192.0.2.7', '192.0.2.7', 'IPv4'],
  ['2001:db8::a:1', bytes('20010db80000000000000000000a0001'), 'IPv6'],
  ['2001:db8:1:2:3:4:5:6', bytes('20010db8000100020003000400050006'), 'IPv6'],
  ['fe80::1%eth0', bytes('fe800000000000000000000000000001'), 'IPv6'],
])('the cookie of a server at %s is looked up as Xauthority files it', (peer, address, family) => {
  expect(cookieAddressOf(peer)).toEqual([address, family]);
});
