// Generates the protocol bindings, bundles each service and compiles the addons.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { build } from 'esbuild';
import { root } from './project.mjs';
import { installationAdvice } from './system-packages.mjs';

const bundling = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

function sourcesMatching(pattern) {
  return ['shared', 'services'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .map((path) => join(folder, path))
      .filter((path) => pattern.test(path)),
  );
}

async function generateBindings() {
  const outfile = join(root, 'node_modules/.cache/12to11/generate.cjs');
  await build({ ...bundling, entryPoints: ['protocols/generator/generate.ts'], outfile });
  createRequire(import.meta.url)(outfile).generate(join(root, 'protocols'));
}

/** `services/NAME/main.ts` becomes `dist/NAME.js`, and a piscina task `NAME.job.ts` becomes `dist/NAME.job.js`. */
async function bundleServices() {
  const entryPoints = sourcesMatching(/^services\/[^/]+\/main\.ts$|\.job\.ts$/).map((path) => ({
    in: path,
    out: path
      .match(/([^/]+)(?:\/main)\.ts$|([^/]+)\.ts$/)
      .slice(1)
      .find(Boolean),
  }));
  // piscina starts its threads from its own files. ES modules let rxjs be tree-shaken.
  await build({
    ...bundling,
    entryPoints,
    outdir: 'dist',
    external: ['piscina'],
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // A script that `vm` compiled has no `import()`.
    supported: { 'dynamic-import': false },
    conditions: ['es2015'],
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  });
  await build({ ...bundling, entryPoints: ['shared/load-bundle.ts'], outdir: 'dist' });
  return entryPoints.map(({ out }) => out).filter((name) => !name.endsWith('.job'));
}

/** Compiling is a third of a thread's start. V8 ignores a cache that another version made. */
function cacheCompiledCode(bundles) {
  const { compile } = createRequire(import.meta.url)(join(root, 'dist/load-bundle.js'));
  for (const name of bundles) {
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
  await generateBindings();
  cacheCompiledCode(await bundleServices());
  compileAddons();
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  const advice = installationAdvice(['build']);
  if (advice) console.error(advice);
  process.exit(1);
}
