import { matchesRule } from './window-rules';

test.each([
  ['title:Picture?in?picture', '', 'Picture in picture', true],
  ['title:Picture?in?picture', 'firefox', 'Picture-in-Picture', true],
  ['title:Picture?in?picture', '', 'Picture in picture - Chromium', false],
  ['org.example.*', 'org.example.Clock', '', true],
  ['org.example.*', 'orgxexample.Clock', 'org.example.Clock', false],
  ['Title: *a*a*a*a*a*a*b', '', 'a'.repeat(4000), false],
  ['title:*(1)*', '', 'Call (1)', true],
])('%s on a window of "%s" (%#)', (rule, appId, title, expected) => {
  expect(matchesRule(rule, { appId, title })).toBe(expected);
});
