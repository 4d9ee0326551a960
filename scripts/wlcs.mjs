// `npm run wlcs [FILTER] [LOG DIRECTORY]`: Debian 13's WLCS against this build, in a root of its own.
import { join } from 'node:path';
import { readJson, root, run } from './project.mjs';

const debian13 = join(root, 'test/lab/debian-13');
// The build's packages bring the libraries that the addons load.
const { build, wlcs } = readJson('scripts/system-packages.json');
const passed =
  run([process.execPath, 'scripts/prepare.mjs', 'current']) &&
  run([debian13, '-install', 'nodejs', ...build, ...wlcs]) &&
  run([debian13, 'test/wlcs/run', 'bin/12to11', ...process.argv.slice(2)], { stdio: 'inherit' });
process.exit(passed ? 0 : 1);
