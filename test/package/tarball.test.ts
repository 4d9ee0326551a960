import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, useDesktop } from '#test/harness/index';
import {
  expectToRunFoot,
  freshClone,
  install,
  installMilliseconds,
  pack,
  run,
  runInstalled,
} from './support';

const desktop = useDesktop({ daemon: false });
let installed;

beforeAll(async () => {
  installed = await install(await pack(await freshClone()), ['-g']);
}, installMilliseconds);

async function complaint() {
  const daemon = await runInstalled(desktop, [installed.executable, 'true']);
  expect(await daemon.finished()).toBe(1);
  expect(daemon.stderr).toMatch(/^12to11: .*\n$/);
  return daemon.stderr;
}

test('installed with -g, it runs foot for an ordinary user', () =>
  expectToRunFoot(desktop, installed.executable));

test('it has its licence, its manual, and what -check and -install-service load', async () => {
  const { root, prefix, executable } = installed;
  expect(readFileSync(join(root, 'LICENSE'), 'utf8')).toMatch(/^MIT License/);
  expect(await run(prefix, 'man', '-M', join(prefix, 'share/man'), '12to11')).toContain('idleInhibitCommand');
  expect(String(await (await runInstalled(desktop, [executable, '-check'])).output())).toMatch(
    /can run here/,
  );
  expect(readdirSync(join(root, 'systemd'))).toEqual([
    '12to11-attach.service',
    '12to11.service',
    '12to11.socket',
  ]);
  expect(readdirSync(join(root, 'dist'))).toContain('service.lazy.js');
});

test.each([
  ['xrm', 'libX11.so.6', 'libx11-9'],
  ['xkb_cursor', 'libxkbcommon-x11.so.0', 'libxkbcommon-x11-9'],
])(
  'if the addon %s misses %s, the message has the command that installs it',
  async (addon, library, name) => {
    const path = join(installed.root, 'build/Release', `${addon}.node`);
    const original = readFileSync(path, 'latin1');
    onCleanUp(() => writeFileSync(path, original, 'latin1'));
    writeFileSync(path, original.replaceAll(library, library.replace(/\d$/, '9')), 'latin1');
    expect(await complaint()).toContain(`sudo apt-get install ${name}\n`);
  },
);

test(
  'if the addons are not built, the message has the command that builds them',
  async () => {
    const built = join(installed.root, 'build/Release');
    for (const name of readdirSync(built).filter((file) => file.endsWith('.node')))
      renameSync(join(built, name), join(built, `${name}.gone`));
    await run('/', 'sh', '-c', /run: (.*)/.exec(await complaint())[1]);
    await expectToRunFoot(desktop, installed.executable);
  },
  installMilliseconds,
);
