import { debugEnabled, printable } from './log';

test.each([
  ['12to11:input', '12to11:input', true],
  ['12to11:input', '12to11:surface', false],
  ['12to11:*', '12to11:window-manager-bridge', true],
  ['*', '12to11:input', true],
  ['12to11:*,-12to11:renderer', '12to11:renderer', false],
  ['12to11:*, -12to11:renderer', '12to11:input', true],
  ['express:*', '12to11:input', false],
  ['', '12to11:input', false],
])('DEBUG=%s for %s is %s', (setting, namespace, enabled) => {
  expect(debugEnabled(setting, namespace)).toBe(enabled);
});

test("a client's text can't start a line or send an escape sequence", () => {
  expect(printable('a\n12to11: b\x1b[2J\x9b한글')).toBe('a\\x0a12to11: b\\x1b[2J\\x9b한글');
});
