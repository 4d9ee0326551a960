// Strips the types. Checking them is tsc's job.
const { transformSync } = require('esbuild');

exports.process = (source, sourcefile) =>
  transformSync(source, { sourcefile, loader: 'ts', format: 'cjs', target: 'node20', sourcemap: 'inline' });
