import { hostname } from 'node:os';
import { cookieAddressOf, Family } from './cookie';

const local = Buffer.from(hostname()).toString('hex');

test.each([
  [undefined, Family.local, local],
  ['127.0.0.1', Family.local, local],
  ['192.0.2.7', Family.internet, 'c0000207'],
  ['::ffff:192.0.2.7', Family.internet, 'c0000207'],
  ['2001:db8::a:1', Family.internet6, '20010db80000000000000000000a0001'],
  ['2001:db8:1:2:3:4:5:6', Family.internet6, '20010db8000100020003000400050006'],
  ['fe80::1%eth0', Family.internet6, 'fe800000000000000000000000000001'],
])('the cookie of a server at %s is looked up as Xauthority files it', (peer, family, address) => {
  expect(cookieAddressOf(peer)).toEqual([family, Buffer.from(address, 'hex')]);
});
