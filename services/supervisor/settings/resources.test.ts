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
  const database = new ResourceDatabase(
    server && String(server),
    parseCommandLine(['-name', '12to11', ...args]),
    warn,
    environment,
  );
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
    keepAbove: ['title:Picture?in?picture'],
    wmProtocols: ['netWmPing'],
    privilegedProtocols: 'true',
    idleCommands: { inhibit: 'echo é; xset s off', interval: null, deinhibit: null, intervalSeconds: 30 },
    monitorScales: [],
    warnings: [],
  });
});

test('the defaults', () => {
  expect(read({})).toEqual({
    ximFont: null,
    ximStyles: ['overTheSpot', 'offTheSpot', 'rootWindow', 'onTheSpot'],
    keepAbove: ['title:Picture?in?picture'],
    wmProtocols: ['netWmPing'],
    privilegedProtocols: 'true',
    idleCommands: null,
    monitorScales: [],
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
  [
    Buffer.from('*idleInhibitCommand: echo é', 'latin1'),
    /idleInhibitCommand has .* not UTF-8; save its file as UTF-8/,
  ],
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

test.each(['eDP-1=1.5, HDMI 1=2', 'eDP-1 = 1,5,HDMI 1 = 2,0', 'eDP-1=1.50;HDMI 1=2;', 'eDP-1=1,5 HDMI 1=2'])(
  'monitorScales: %s',
  (value) => {
    expect(read({ server: `*monitorScales: ${value}` })).toMatchObject({
      monitorScales: [
        { name: 'eDP-1', scale: 1.5 },
        { name: 'HDMI 1', scale: 2 },
      ],
      warnings: [],
    });
  },
);

test.each(['A=big', 'A=0', 'A=150', 'A=150%', 'A=', 'A:2', '=2', '2'])(
  'the monitor scale %s is reported, and costs no other',
  (entry) => {
    expect(read({ server: `*monitorScales: ${entry}, B=2` })).toMatchObject({
      monitorScales: [{ name: 'B', scale: 2 }],
      warnings: [expect.stringContaining(`monitorScales has "${entry}", but allows only`)],
    });
  },
);

const meaningOf = (value) => read({ server: `*privilegedProtocols: ${value}` }).privilegedProtocols;

test.each([
  '12to11.privilegedProtocols = false',
  '12to11.privilegedProtocols false',
  '12to11.privilegedprotocols: false',
  '12to11*privilegedProtocol: false',
  '12to11.priviledgedProtocols: false',
  '12to11 privilegedProtocols: false',
  '12to11:privilegedProtocols: false',
  '12TO11.privilegedProtocols: false',
  '12t011.privilegedProtocols: false',
  '*privileged-protocols: false',
  '*privilegedProtocols=false',
  'privilegedProtocols: false',
])('"%s" is named in each source, and fails safe', (line) => {
  for (const [source, given] of [
    ["the X server's resources", { server: line }],
    ['/.Xdefaults', { files: { '.Xdefaults': `${line}\r\n` } }],
    ['/part', { files: { environment: '#include "part"', part: line } }],
    ['-xrm', { args: ['-xrm', line] }],
  ] as const) {
    const { privilegedProtocols, warnings } = read(given);
    expect(privilegedProtocols).toBe(meaningOf('false'));
    expect(warnings).toEqual([expect.stringContaining(`"${line}" in `)]);
    expect(warnings[0]).toContain(`${source} has no effect; write "12to11.privilegedProtocols: VALUE"`);
  }
});

test('a right line wins over a slip, and a file that cannot be decoded fails safe', () => {
  const server = '*PrivilegedProtocols: true\n12to11.privilegedProtocol: true';
  expect(read({ server }).privilegedProtocols).toBe(meaningOf('true'));
  expect(read({ files: { environment: Buffer.from(clean, 'utf16le') } }).privilegedProtocols).toBe(
    meaningOf('false'),
  );
});

test.each([
  ['*rendrer: egl', '12to11.renderer: VALUE'],
  ['*ximStyle: onTheSpot', '12to11.ximStyles: VALUE'],
  ['12to11.idleIntervalCommand = echo a:b', '12to11.idleIntervalCommand: VALUE'],
  ['12to11.IdleIntervalCommand: true', '12to11.idleIntervalCommand: VALUE'],
  ['12to11.additionalModifierOfScreen1: 0x1', '12to11.additionalModifiersOfScreen1: VALUE'],
  ['12to11.background: red', 'man 12to11'],
])('"%s" gets the advice "%s"', (server, advice) => {
  expect(read({ server })).toMatchObject({
    privilegedProtocols: read({}).privilegedProtocols,
    warnings: [expect.stringContaining(advice)],
  });
});

test('every -xrm line is meant for us', () => {
  expect(read({ args: ['-xrm', 'colour=red'] }).warnings).toEqual([
    expect.stringMatching(/-xrm has no effect/),
  ]);
});

test("other programs' lines, comments and right lines get no message", () => {
  const server = `Xft.dpi: 96
    *background: black
    *renderFont: true
    *xftFont: Sans
    XTerm*ximFont = fixed
    *VT100*ximfont: fixed
    *renderer.font: fixed
    12to11b.privilegedProtocols: false
    URxvt.keysym: \\
    12to11.nothing
    ! 12to11.renderer = egl
    # 12to11.renderer = egl
    12to11.additionalModifiersOfScreen12: 0x1
    12to11.AdditionalModifiers: 0x1
    12to11.wmProtocols:
    ?.renderer : egl`;
  expect(read({ server })).toMatchObject({ privilegedProtocols: read({}).privilegedProtocols, warnings: [] });
});
