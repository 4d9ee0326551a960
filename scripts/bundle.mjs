// Generates the protocol bindings, and bundles each service into dist/. The result suits any machine.
import { copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root, sourcesMatching } from './project.mjs';

const bundling = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

async function generateBindings() {
  const outfile = join(root, 'node_modules/.cache/12to11/generate.cjs');
  await build({ ...bundling, entryPoints: ['protocols/generator/generate.ts'], outfile });
  createRequire(import.meta.url)(outfile).generate(join(root, 'protocols'));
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
  copyFileSync(join(root, 'node_modules/@resvg/resvg-wasm/index_bg.wasm'), join(root, 'dist/resvg.wasm'));
  await build({ ...bundling, entryPoints: ['shared/load-bundle.ts'], outdir: 'dist' });
}

try {
  await generateBindings();
  await bundleServices();
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  process.exit(1);
}
