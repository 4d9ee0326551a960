import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import { onCleanUp, Program } from '#test/harness/index';
import { generate } from './generate';
import { readProtocols } from './parse';

const lamp = `# A comment.
interface lamp 2 in surface
  request dim(level: fixed, label: string?)
  request get_bulb(id: new bulb) since 2
  request destroy() destructor
  request point(at: bulb) in input
  event burnt(hours: uint) destructor
  enum colour red=1 blue=0x10
    green=3

interface bulb 1 in surface

interface dial 1 in input
`;

/** Inside the package, where `#shared/…` resolves. */
function folderWith(signature) {
  mkdirSync(join(packageRoot(), 'test/artifacts'), { recursive: true });
  const folder = mkdtempSync(join(packageRoot(), 'test/artifacts/generator-'));
  onCleanUp(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'signatures'));
  writeFileSync(join(folder, 'signatures/lamp.wl'), signature);
  return folder;
}

test('a signature file gives versions, routes, arguments and enums', () => {
  const [{ interfaces }] = readProtocols(join(folderWith(lamp), 'signatures'));
  expect(interfaces[0]).toMatchObject({
    version: 2,
    owner: 'surface',
    requests: [
      { route: 'surface', since: 1, args: [{ type: 'fixed' }, { type: 'string', nullable: true }] },
      { since: 2, args: [{ type: 'new_id', interfaceName: 'bulb' }] },
      { destructor: true, args: [] },
      { route: 'input', args: [{ type: 'object', interfaceName: 'bulb', nullable: false }] },
    ],
    events: [{ name: 'burnt', destructor: true }],
    enums: { colour: { red: 1, blue: 16, green: 3 } },
  });
});

test.each([
  ['request dim(level: fixed', 'reqest dim(level: fixed', 'lamp.wl: cannot read "reqest dim('],
  ['level: fixed', 'level fixed', 'lamp.wl: cannot read "level fixed"'],
  ['red=1', 'red=one', 'lamp.wl: cannot read "red=one"'],
  ['in input', 'in kitchen', 'lamp.wl: there is no service "kitchen"'],
  ['at: bulb', 'at: blub', 'no signature file has the interface blub'],
  ['since 2', 'since 2 in input', 'get_bulb must be routed to the owner'],
])('"%s" written as "%s" is named', (right, wrong, complaint) => {
  expect(() => generate(folderWith(lamp.replace(right, wrong)))).toThrow(complaint);
});

test('a missing or mistyped handler does not compile, and a complete class does', async () => {
  const folder = folderWith(lamp);
  generate(folder);
  const dim = 'dim(level: number, label: string | null) { void [level, label]; }';
  const getBulb = 'getBulb(id: NewId) { return new (class extends Bulb {})(id); }';
  const sources = {
    complete: `export class Mine extends Lamp { ${dim} ${getBulb} }`,
    missing: `export class Mine extends Lamp { ${dim} }`,
    forgetful: `export class Mine extends Lamp { ${dim} getBulb() {} }`,
    guestless: "import { createDispatcher } from './generated/dispatch-input'; createDispatcher({});",
  };
  const imports =
    "import { Bulb, Lamp } from './generated/lamp'; import type { NewId } from '#shared/wayland/resource';";
  for (const [name, text] of Object.entries(sources))
    writeFileSync(join(folder, `${name}.ts`), imports + text);
  const base = join(packageRoot(), 'tsconfig.base.json');
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ extends: base, include: ['*.ts'] }));

  const tsc = new Program([join(packageRoot(), 'node_modules/.bin/tsc'), '--pretty', 'false'], {
    cwd: folder,
  });
  await tsc.finished();
  expect(tsc.stdout.match(/^\S.*/gm)).toEqual([
    expect.stringMatching(/^forgetful\.ts.*getBulb/),
    expect.stringMatching(/^guestless\.ts.*InputGuests/),
    expect.stringMatching(/^missing\.ts.*does not implement.*getBulb/),
  ]);
});
