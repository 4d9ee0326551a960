// Runs a bundle with V8's compiled code from the build. It is also the entry point of every actor's thread.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { workerData } from 'node:worker_threads';

type BundleFunction = (load: NodeJS.Require, directory: string) => void;

export function compile(name: string, cachedData?: Buffer): Script {
  const filename = `${__dirname}/${name}.js`;
  return new Script(`(function (require, __dirname) {${readFileSync(filename, 'utf8')}\n})`, {
    filename,
    cachedData,
  });
}

function readCache(name: string): Buffer | undefined {
  try {
    return readFileSync(`${__dirname}/${name}.cache`);
  } catch {
    return undefined;
  }
}

export function runBundle(name: string): void {
  (compile(name, readCache(name)).runInThisContext() as BundleFunction)(require, __dirname);
}

const service = (workerData as { service?: string } | null)?.service;
if (service) runBundle(service);
