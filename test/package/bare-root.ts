import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/installed-files';
import { onCleanUp } from '#test/harness/index';
import { inDebian13 } from '#test/lab/debian-13';
import { run } from './support';

const sudo = process.getuid() === 0 ? [] : ['sudo'];

/** A new minimal Debian that ends with the test. It shares /tmp, and has the checkout's release/ at the same path. */
export class BareRoot {
  // /tmp is mounted inside, and is often too small.
  private readonly folder = mkdtempSync('/var/tmp/12to11-root-');

  constructor(private readonly suite: string) {
    onCleanUp(() => {
      const [program, ...args] = [...sudo, 'rm', '-rf', '--one-file-system', this.folder];
      return run('/', program, ...args);
    });
  }

  private inside(...command: string[]) {
    const share = `DEBIAN_13_SHARE=${join(packageRoot(), 'release')}`;
    const settings = [`DEBIAN_13_ROOT=${this.folder}/root`, `DEBIAN_13_SUITE=${this.suite}`, share];
    return ['env', '-C', '/', ...settings, ...inDebian13(...command)];
  }

  /** Resolves with the output of a script that must succeed. */
  asRoot(script: string) {
    const [program, ...args] = this.inside('env', 'DEBIAN_FRONTEND=noninteractive', 'sh', '-ec', script);
    return run('/', program, ...args);
  }

  install(...packages: string[]) {
    return this.asRoot(
      `apt-get -qq -y --no-install-recommends -oDpkg::Options::=--force-unsafe-io install ${packages.join(' ')}`,
    );
  }

  /** The command line that runs `command` there as an ordinary user, whose home `addUser` has made. */
  asUser(display: string, ...command: string[]) {
    const variables = ['HOME=/home/ann', 'XDG_RUNTIME_DIR=/home/ann', 'PATH=/usr/bin', 'LANG=C.UTF-8'];
    const ann = ['setpriv', '--reuid=ann', '--regid=ann', '--clear-groups'];
    return this.inside(
      ...ann,
      'env',
      '-i',
      '-C',
      '/home/ann',
      ...variables,
      `DISPLAY=${display}`,
      ...command,
    );
  }

  async addUser() {
    await this.asRoot('useradd --create-home ann; apt-get -qq update');
    return this;
  }
}
