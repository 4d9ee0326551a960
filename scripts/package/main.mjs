// `npm run package`: leaves a .deb and a self-contained tarball of the present build in release/.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../project.mjs';
import { makeDeb } from './deb.mjs';
import { makeTarball } from './tarball.mjs';

const release = join(root, 'release');
rmSync(release, { recursive: true, force: true });
mkdirSync(release);
process.umask(0o022);

// One may be possible where the other is not, as on a system without dpkg.
for (const make of [makeDeb, makeTarball]) {
  const stage = mkdtempSync(join(tmpdir(), '12to11-package-'));
  try {
    console.log(make(stage, release));
  } catch (error) {
    console.error(`Packaging failed: ${error.message}`);
    process.exitCode = 1;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}
