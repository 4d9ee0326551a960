// `npm run test:current [-- JEST ARGUMENTS]`: Debian 13's programs, in a root of their own.
import { join } from 'node:path';
import { readJson, root, run } from './project.mjs';

const passed =
  run([process.execPath, 'scripts/prepare.mjs', 'test', 'current']) &&
  run([join(root, 'test/lab/debian-13'), '-install', ...readJson('test/current/packages.json')]) &&
  run([
    join(root, 'node_modules/.bin/jest'),
    '-i',
    '--testMatch',
    '**/current/*.check.ts',
    ...process.argv.slice(2),
  ]);
process.exit(passed ? 0 : 1);
