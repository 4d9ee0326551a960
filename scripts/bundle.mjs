// Generates the protocol bindings, and bundles each service into dist/. The result suits any machine.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { root, sourcesMatching } from './project.mjs';

const bundling = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

async function importTypeScript(path) {
  const outfile = join(root, 'node_modules/.cache/12to11', `${path}.cjs`);
  await build({ ...bundling, entryPoints: [path], outfile });
  return createRequire(import.meta.url)(outfile);
}

function write(path, text) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

async function generateBindings() {
  (await importTypeScript('protocols/generator/generate.ts')).generate(join(root, 'protocols'));
}

async function writeCompletions() {
  const { completions } = await importTypeScript('services/supervisor/settings/completions.ts');
  for (const [name, text] of Object.entries(completions)) write(`dist/completions/${name}`, text);
}

/** `services/NAME/main.ts` becomes `dist/NAME.js`, and each `NAME.job.ts` and `NAME.lazy.ts` a file of its own there. */
async function bundleServices() {
  const entryPoints = sourcesMatching(/^services\/[^/]+\/main\.ts$|\.(job|lazy)\.ts$/).map((path) => ({
    in: path,
    out: path
      .match(/([^/]+)(?:\/main)\.ts$|([^/]+)\.ts$/)
      .slice(1)
      .find(Boolean),
  }));
  // New files, and not new contents, since a running daemon has the old ones open.
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  // piscina starts its threads from its own files. ES modules let rxjs be tree-shaken.
  const { metafile } = await build({
    ...bundling,
    metafile: true,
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
  // `npm run package` collects the licences of these.
  write('dist/inputs.json', JSON.stringify(Object.keys(metafile.inputs)));
  copyFileSync(join(root, 'node_modules/@resvg/resvg-wasm/index_bg.wasm'), join(root, 'dist/resvg.wasm'));
  await build({ ...bundling, entryPoints: ['shared/load-bundle.ts'], outdir: 'dist' });
}

try {
  await generateBindings();
  await bundleServices();
  await writeCompletions();
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  process.exit(1);
}
