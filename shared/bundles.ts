// Runs the bundles in dist/, with V8's compiled code from the build where there is any.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { installedFile, packageRoot } from './installed-files';

type BundleFunction = (load: NodeJS.Require, directory: string, module: { exports: unknown }) => void;

const filenameOf = (name: string): string => join(packageRoot(), 'dist', `${name}.js`);

export function compile(name: string, cachedData?: Buffer): Script {
  const source = readFileSync(installedFile(`dist/${name}.js`), 'utf8');
  return new Script(`(function (require, __dirname, module) {${source}\n})`, {
    filename: filenameOf(name),
    cachedData,
  });
}

function readCache(name: string): Buffer | undefined {
  try {
    return readFileSync(installedFile(`dist/${name}.cache`));
  } catch {
    return undefined;
  }
}

/** Returns what it exports. */
export function runBundle(name: string): unknown {
  const [filename, module] = [filenameOf(name), { exports: {} }];
  const bundle = compile(name, readCache(name)).runInThisContext() as BundleFunction;
  bundle(createRequire(filename), dirname(filename), module);
  return module.exports;
}
