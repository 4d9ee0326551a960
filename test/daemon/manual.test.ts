import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { signatures } from '#protocols/table';
import { packageRoot } from '#shared/native/load-addon';
import { executable, Program, startDesktop } from '#test/harness/index';

const read = (path: string) => readFileSync(join(packageRoot(), path), 'utf8');
const firstGroups = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

test('the protocol table is what the registry offers', async () => {
  const rows = [...read('docs/protocols.md').matchAll(/^\| `(\w+)` \| (\d+) \|.*\|(.*)\|$/gm)];
  const { globals } = await (await startDesktop({ windowManager: 'none' })).connect();
  const offered = Object.fromEntries(globals.map((global) => [global.interface, global.version]));
  const [conditional, others] = [true, false].map((wanted) =>
    Object.fromEntries(
      rows
        .filter(([, , , needs]) => /DRI3|_ICC_PROFILE/.test(needs) === wanted)
        .map(([, name, version]) => [name, +version]),
    ),
  );
  expect(offered).toEqual(others);
  // Xvfb has no DRI3 and no profile, so these can only be compared with their signatures.
  const declared = signatures.filter(({ name }) => name in conditional);
  expect(conditional).toMatchObject(Object.fromEntries(declared.map(({ name, version }) => [name, version])));
});

test('the man page renders without warnings, and has every option, resource and variable', async () => {
  const man = new Program(['man', '--warnings', '-l', join(packageRoot(), 'man/12to11.1')]);
  const page = String(await man.output());
  expect(man.stderr).toBe('');
  const options = firstGroups(String(await new Program([executable, '-help']).output()), /^ {2}(-\S+)/gm);
  const tables = firstGroups(read('docs/configuration.md'), /^\|([^|]*)/gm).join();
  const settings = firstGroups(tables, /`(\w+)`/g);
  expect(options).toContain('-check');
  expect(settings).toEqual(expect.arrayContaining(['ximFont', 'OUTPUT_SCALE']));
  expect([...options, ...settings].filter((name) => !page.includes(name))).toEqual([]);
});

test("the documentation's links lead to pages and headings that exist", () => {
  const docs = readdirSync(join(packageRoot(), 'docs')).filter((name) => name.endsWith('.md'));
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)].flatMap((page) =>
    firstGroups(read(page), /\]\((?!\w+:)([^)]+)\)/g).filter((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(packageRoot(), target))) return true;
      return (
        anchor &&
        !firstGroups(read(target), /^#+ (.*)/gm)
          .map(anchorOf)
          .includes(anchor)
      );
    }),
  );
  expect(broken).toEqual([]);
});
