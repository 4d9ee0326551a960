// Leaves V8's compiled code beside each service's bundle: compiling is a third of a thread's start.
// It fits one build of Node, so the .deb runs this too, with the Node of the machine that it is on.
import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';

const dist = fileURLToPath(new URL('../dist', import.meta.url));
const { cacheLabel, compile } = createRequire(import.meta.url)(join(dist, 'load-bundle.js'));

for (const file of readdirSync(dist)) {
  const name = /^([^.]+)\.js$/.exec(file)?.[1];
  if (!name || name === 'load-bundle') continue;
  // This compiles every function at once. The cache records V8's flags, so they are put back first.
  setFlagsFromString('--no-lazy');
  const script = compile(name);
  setFlagsFromString('--lazy');
  // A running daemon may have the old file open.
  const path = join(dist, `${name}.cache`);
  writeFileSync(`${path}.new`, Buffer.concat([script.createCachedData(), cacheLabel(name)]));
  renameSync(`${path}.new`, path);
}
