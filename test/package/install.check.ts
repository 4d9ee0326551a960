// The ways to install that tarball.test.ts leaves out. Each compiles the addons, so `npm test` doesn't run them.
import { useDesktop } from '#test/harness/index';
import { expectToRunFoot, freshClone, install, installMilliseconds, pack } from './support';

const desktop = useDesktop({ daemon: false });
const gitUrl = async (clone: string) => `git+file://${clone}`;

test.each([
  ['the tarball, without -g', pack, []],
  ['a git URL, without -g', gitUrl, []],
  ['a git URL, with -g', gitUrl, ['-g', '--install-links']],
  ['a checkout, with -g', async (clone: string) => clone, ['-g', '--install-links']],
  ['a checkout, linked with -g', async (clone: string) => clone, ['-g']],
])(
  'installed from %s, it runs foot',
  async (_, sourceOf, options) => {
    const { executable } = await install(await sourceOf(await freshClone()), options);
    await expectToRunFoot(desktop, executable);
  },
  installMilliseconds,
);
