import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { signatures } from '#protocols/table';

const requiredFolders = [
  '/usr/share/wayland',
  '/usr/share/wayland-protocols',
  '/usr/share/plasma-wayland-protocols',
];
/** Debian ships the wlr protocols only inside a Rust crate, whose name differs between releases. */
const crates = '/usr/share/cargo/registry';

function withOurNames(path: string) {
  const xml = readFileSync(path, 'utf8');
  return path.includes('xdg-shell-unstable-v5') ? xml.replace(/"xdg_(surface|popup)"/g, '"xdg_$1_v5"') : xml;
}

function interfacesUnder(root: string) {
  const crateFolders = (existsSync(root + crates) ? readdirSync(root + crates) : [])
    .filter((name) => name.startsWith('wayland-protocols'))
    .map((name) => join(crates, name));
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    processEntities: false,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  return [...requiredFolders, ...crateFolders]
    .flatMap((folder) =>
      readdirSync(root + folder, { recursive: true }).map((path) => join(root + folder, path)),
    )
    .filter((path) => path.endsWith('.xml'))
    .flatMap((path) => parser.parse(withOurNames(path)).protocol?.[0].interface ?? []);
}

function messagesOf(elements = []) {
  return elements.map(({ name, since = 1, type, arg = [] }) => ({
    name,
    since: Number(since),
    destructor: type === 'destructor',
    args: arg.map((one) => ({
      name: one.name,
      type: one.type,
      interfaceName: one.interface ?? null,
      nullable: one['allow-null'] === 'true',
    })),
  }));
}

/** Compares each of our interfaces with the XML of the system at `root`. Returns the names of those that it lacks. */
export function testSignaturesAgainst(root: string): string[] {
  const known = interfacesUnder(root);
  // The first is the system's own; a crate's copy may be older.
  const all = signatures.map((ours) => ({
    name: ours.name,
    ours,
    theirs: known.find(({ name }) => name === ours.name),
  }));
  test.each(all.filter(({ theirs }) => theirs))('$name agrees with the XML', expectToAgree);
  return all.filter(({ theirs }) => !theirs).map(({ name }) => name);
}

function expectToAgree({ ours, theirs }) {
  const version = Math.min(ours.version, Number(theirs.version));
  const shared = (messages) => messages.filter(({ since }) => since <= version);
  expect(shared(ours.requests)).toMatchObject(shared(messagesOf(theirs.request)));
  // Older XML doesn't mark the events that end their objects.
  const events = shared(messagesOf(theirs.event));
  expect(shared(ours.events)).toMatchObject(
    events.map(({ destructor, ...event }) => (destructor ? { ...event, destructor } : event)),
  );

  for (const { name, entry } of theirs.enum ?? []) {
    const values = Object.fromEntries(entry.map(({ name, value }) => [name, Number(value)]));
    for (const [key, value] of Object.entries(ours.enums[name] ?? {})) {
      // An entry that the system lacks is newer, and must not take the number of one that it has.
      if (key in values) expect([name, key, value]).toEqual([name, key, values[key]]);
      else expect(Object.values(values)).not.toContain(value);
    }
  }
}
