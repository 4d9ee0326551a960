import { isStrictSnap } from './privileges';

test.each([
  ['snap.firefox.firefox (enforce)', true],
  ['snap.lxd.daemon//&unconfined (mixed)', true],
  ['snap.code.code (complain)', false],
  ['/usr/bin/evince (enforce)', false],
  ['unconfined_u:unconfined_r:unconfined_t:s0', false],
  ['', false],
])('the label "%s" is that of a strict snap: %s', (label, expected) => {
  expect(isStrictSnap(label)).toBe(expected);
});
