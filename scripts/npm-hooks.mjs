// npm's `prepare`, which runs before the package is packed, and its `install`, which runs where it is unpacked.
// package.json bundles the dependencies because, for `-g` and a git URL, npm installs the package a second time
// from its clone, and that fails at random if the first run is still unpacking dependencies in the same place.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './project.mjs';

const has = (path) => existsSync(join(root, path));
const node = (script) => run([process.execPath, script]);

/** `npm install -g` of a folder or a git URL prepares it without its development packages. */
function bundle() {
  const here = ['--global=false', '--location=project', `--prefix=${root}`, '--dry-run=false'];
  const install = ['npm', 'ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  return (has('node_modules/esbuild') || run(install)) && node('scripts/bundle.mjs');
}

/** In a checkout, `npm ci` must succeed before the system packages are there, so compiling is left to the build. */
function compile() {
  if (!has('tsconfig.json')) return node('scripts/compile.mjs');
  // npm sets the second in the clone that it makes of a git URL, which it only packs.
  const isLinkedGlobally = process.env.npm_config_global === 'true' && !process.env._PACOTE_NO_PREPARE_;
  return !isLinkedGlobally || (bundle() && node('scripts/compile.mjs'));
}

process.exit({ prepare: bundle, install: compile }[process.argv[2]]() ? 0 : 1);
