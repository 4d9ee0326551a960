import { typesAtHand } from './types-at-hand';

const text = 'text/plain;charset=utf-8';

test.each([
  ['an editor', [text, 'text/plain', 'application/x-gtk-text-buffer-rich-text'], [text]],
  ['a web page', ['text/html', text, 'chromium/x-source-url'], [text, 'text/html']],
  ['a screenshot', ['application/x-qt-image', 'image/bmp', 'image/png'], ['image/png']],
  [
    'files',
    ['x-special/gnome-copied-files', 'text/uri-list'],
    ['x-special/gnome-copied-files', 'text/uri-list'],
  ],
  ['a spreadsheet', ['application/x-openoffice-embed-source-xml', 'image/png', 'text/html', text], [text]],
  ['a drawing', ['image/x-inkscape-svg', 'text/plain', 'application/pdf', 'image/png'], []],
  ['one file of a drawing', ['image/svg+xml'], ['image/svg+xml']],
  ['a password', [text, 'text/html', 'x-kde-passwordManagerHint'], []],
])('what is at hand in the copy of %s', (_, offered, expected) => {
  expect(typesAtHand(offered)).toEqual(expected);
});
