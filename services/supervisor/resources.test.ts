import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryDirectory } from '#test/harness/program';
import { parseCommandLine } from './command-line';
import { ResourceDatabase } from './resource-database';
import { readResources } from './resources';

/** `files` are in the home directory, and one named `environment` is `XENVIRONMENT`. */
function read({ files = {}, server = null, args = [] }) {
  const HOME = temporaryDirectory();
  for (const [name, content] of Object.entries<string | Buffer>(files)) {
    mkdirSync(dirname(join(HOME, name)), { recursive: true });
    writeFileSync(join(HOME, name), content);
  }
  const environment = { HOME, XENVIRONMENT: 'environment' in files ? join(HOME, 'environment') : undefined };
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const x = { resourceManager: () => server && Buffer.from(server), close() {} };
  const database = new ResourceDatabase(x, parseCommandLine(['-name', '12to11', ...args]), warn, environment);
  return { ...readResources(database, warn), warnings };
}

const clean = `! Café settings
12to11.ximFont: -misc-fixed-*
*ximStyles: onTheSpot, \\
  rootWindow
*idleInhibitCommand: echo é; xset s off
*idleCommandInterval: 30
`;

test.each<[string, string | Buffer]>([
  ['UTF-8', clean],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['a byte-order mark', `\ufeff${clean.replace(/.*\n/, '')}`],
  ['a byte-order mark in the middle, as from cat', clean.replace('*ximStyles', '\ufeff$&')],
  ['a Latin-1 comment in UTF-8', Buffer.concat([Buffer.from('! \xe9\n', 'latin1'), Buffer.from(clean)])],
  ['trailing blanks', clean.replaceAll('\n', ' \t\n')],
  ['indentation', clean.replace(/^/gm, '\t ')],
  ['no-break spaces, as from a web page', clean.replace(/^/gm, '\u00a0').replaceAll(': ', '\u00a0:\u00a0')],
  ['no last newline', clean.trim()],
  ['other letter case in values', clean.replace('onTheSpot,', 'ONTHESPOT ,')],
])('a file with %s', (_, content) => {
  expect(read({ files: { '.Xdefaults': content } })).toEqual({
    ximFont: '-misc-fixed-*',
    ximStyles: ['onTheSpot', 'rootWindow'],
    wmProtocols: ['netWmPing'],
    privilegedProtocols: true,
    idleCommands: { inhibit: 'echo é; xset s off', interval: null, deinhibit: null, intervalSeconds: 30 },
    warnings: [],
  });
});

test('the defaults', () => {
  expect(read({})).toEqual({
    ximFont: null,
    ximStyles: ['overTheSpot', 'offTheSpot', 'rootWindow', 'onTheSpot'],
    wmProtocols: ['netWmPing'],
    privilegedProtocols: true,
    idleCommands: null,
    warnings: [],
  });
  expect(read({ server: '*idleIntervalCommand: true' }).idleCommands.intervalSeconds).toBe(60);
});

test('the server replaces ~/.Xdefaults, and XENVIRONMENT and -xrm override in turn', () => {
  const home = { '.Xdefaults': '*ximFont: home\n*wmProtocols:' };
  const files = { ...home, environment: '*ximFont: environment' };
  const server = '*ximFont: server';
  expect(read({ files: home, server })).toMatchObject({ ximFont: 'server', wmProtocols: ['netWmPing'] });
  expect(read({ files, server }).ximFont).toBe('environment');
  expect(read({ files, server, args: ['-xrm', '*ximFont: option'] }).ximFont).toBe('option');
});

test.each([
  [['-name', 'mine', '-class', 'Ours'], 'name'],
  [['-name', 'other', '-class', 'Ours'], 'class'],
  [['-name', 'other'], 'loose'],
  [['-name', 'other', '-xrm', '12to11.XimFont: default class'], 'default class'],
])("with %j, Xrm's rules choose the line of the %s", (args, font) => {
  const server = 'mine.ximFont: name\nOurs.XimFont: class\n*ximFont: loose';
  expect(read({ server, args }).ximFont).toBe(font);
});

test('an included file is found beside the one that names it, and is tidied too', () => {
  const files = {
    '.Xdefaults': '#include "parts/first"\r\n',
    'parts/first': '\ufeff# include "second"\r\n',
    'parts/second': '*ximFont: included\r\n',
  };
  expect(read({ files })).toMatchObject({ ximFont: 'included', warnings: [] });
});

test.each<[string | Buffer, RegExp]>([
  ['#include "absent"', /cannot read the resource file .*\/absent: ENOENT/],
  ['#include ".Xdefaults"\n#include ".Xdefaults"', /\.Xdefaults: it includes itself/],
  [
    Buffer.from(`\ufeff${clean}`, 'utf16le'),
    /\.Xdefaults: it has NUL bytes, as UTF-16 does; save it as UTF-8/,
  ],
  [Buffer.from(clean, 'latin1'), /idleInhibitCommand has .* not UTF-8; save its file as UTF-8/],
  ['*ximStyles: onTheDot', /ximStyles has "onTheDot", but allows only overTheSpot, /],
  ['*wmProtocols: netWmPong', /wmProtocols has "netWmPong", but allows only netWmPing/],
  ...['soon', '0', '-5', '1,000', '1e3', '99999999'].map((text): [string, RegExp] => [
    `*idleCommandInterval: ${text}`,
    /idleCommandInterval has .* seconds from 0.1 to 86400/,
  ]),
])('%s gets a message, and costs no other setting', (content, message) => {
  const { ximFont, warnings } = read({ files: { '.Xdefaults': content }, args: ['-xrm', '*ximFont: kept'] });
  expect(new Set(warnings)).toEqual(new Set([expect.stringMatching(message)]));
  expect(ximFont).toBe('kept');
});

test('an -xrm line without a colon gets a message', () => {
  expect(read({ args: ['-xrm', 'renderer=egl'] }).warnings).toEqual([expect.stringMatching(/needs a colon/)]);
});
