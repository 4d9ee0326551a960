// Runs the bundles in dist/, with V8's compiled code from the build where it fits.
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { installedFile, packageRoot } from './installed-files';

type BundleFunction = (load: NodeJS.Require, directory: string, module: { exports: unknown }) => void;

const filenameOf = (name: string): string => join(packageRoot(), 'dist', `${name}.js`);

const sourceOf = (name: string): Buffer => readFileSync(installedFile(`dist/${name}.js`));

export function compile(name: string, source = sourceOf(name), cachedData?: Buffer): Script {
  return new Script(`(function (require, __dirname, module) {${source.toString()}\n})`, {
    filename: filenameOf(name),
    cachedData,
  });
}

/**
 * A cache ends with the Node build and the text that it is for. V8 checks only its own version and the text's length, and
 * crashes on code from another build. Comparing the whole text is quicker than loading a hash function.
 */
export function cacheLabel(name: string, source = sourceOf(name)): Buffer {
  const node = JSON.stringify([process.versions, process.config, statSync('/proc/self/exe').size]);
  return Buffer.concat([Buffer.from(node), source]);
}

function readCache(name: string, source: Buffer): Buffer | undefined {
  try {
    const [cache, label] = [readFileSync(installedFile(`dist/${name}.cache`)), cacheLabel(name, source)];
    return cache.subarray(-label.length).equals(label) ? cache.subarray(0, -label.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns what it exports. */
export function runBundle(name: string): unknown {
  const [filename, source, module] = [filenameOf(name), sourceOf(name), { exports: {} }];
  const bundle = compile(name, source, readCache(name, source)).runInThisContext() as BundleFunction;
  bundle(createRequire(filename), dirname(filename), module);
  return module.exports;
}
