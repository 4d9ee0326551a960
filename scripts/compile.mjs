// Builds what belongs to this machine: the addons, and V8's code for the bundles. It needs no development packages.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { root, sourcesMatching } from './project.mjs';
import { installationAdvice } from './system-packages.mjs';

function compileAddons() {
  const nodeGyp = (...args) =>
    execFileSync('npm', ['exec', '--offline', '--call', `node-gyp ${args.join(' ')} --loglevel=error`], {
      cwd: root,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  const changed = (path) => statSync(join(root, path)).mtimeMs;
  const makefile = 'build/Makefile';
  const recipes = ['binding.gyp', ...sourcesMatching(/\.gypi$/)];
  // The makefile names files of the Node that wrote it, which may have been removed since.
  const [stamp, node] = [join(root, 'build/configured-by'), `${process.execPath} ${process.version}`];
  const fits = existsSync(stamp) && readFileSync(stamp, 'utf8') === node && existsSync(join(root, makefile));
  if (!fits || recipes.some((recipe) => changed(recipe) > changed(makefile))) {
    // Node's own headers, where they are installed, spare node-gyp a download.
    const prefix = dirname(dirname(process.execPath));
    nodeGyp('configure', existsSync(join(prefix, 'include/node/node_api.h')) ? `--nodedir="${prefix}"` : '');
    writeFileSync(stamp, node);
  }
  const jobs = `--jobs=${availableParallelism()}`;
  execFileSync('make', ['--silent', jobs, '--directory=build', 'BUILDTYPE=Release'], {
    cwd: root,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

try {
  await import('./cache-code.mjs');
  compileAddons();
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  const advice = installationAdvice(['build']);
  if (advice) console.error(advice);
  process.exit(1);
}
