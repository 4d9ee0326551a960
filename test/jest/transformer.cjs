// Strips the types. Checking them is tsc's job.
const { transformSync } = require('esbuild');

// As in tsconfig.base.json.
const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };

exports.process = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    tsconfigRaw,
    loader: 'ts',
    format: 'cjs',
    target: 'node20',
    sourcemap: 'inline',
  });
