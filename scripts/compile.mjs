// Builds what belongs to this machine: the addons, and V8's code for the bundles. It needs no development packages.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { root, sourcesMatching } from './project.mjs';
import { installationAdvice } from './system-packages.mjs';

/** Compiling is a third of a thread's start. V8 ignores a cache that another version made. */
function cacheCompiledCode() {
  const { compile } = createRequire(import.meta.url)(join(root, 'dist/load-bundle.js'));
  for (const name of readdirSync(join(root, 'services'))) {
    // This compiles every function at once. The cache records V8's flags, so they are put back first.
    setFlagsFromString('--no-lazy');
    const script = compile(name);
    setFlagsFromString('--lazy');
    writeFileSync(join(root, `dist/${name}.cache`), script.createCachedData());
  }
}

function compileAddons() {
  const nodeGyp = (...args) =>
    execFileSync('npm', ['exec', '--offline', '--call', `node-gyp ${args.join(' ')} --loglevel=error`], {
      cwd: root,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  const changed = (path) => statSync(join(root, path)).mtimeMs;
  const makefile = 'build/Makefile';
  const recipes = ['binding.gyp', ...sourcesMatching(/\.gypi$/)];
  if (!existsSync(join(root, makefile)) || recipes.some((recipe) => changed(recipe) > changed(makefile))) {
    // Node's own headers, where they are installed, spare node-gyp a download.
    const prefix = dirname(dirname(process.execPath));
    nodeGyp('configure', existsSync(join(prefix, 'include/node/node_api.h')) ? `--nodedir="${prefix}"` : '');
  }
  const jobs = `--jobs=${availableParallelism()}`;
  execFileSync('make', ['--silent', jobs, '--directory=build', 'BUILDTYPE=Release'], {
    cwd: root,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

try {
  cacheCompiledCode();
  compileAddons();
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  const advice = installationAdvice(['build']);
  if (advice) console.error(advice);
  process.exit(1);
}
