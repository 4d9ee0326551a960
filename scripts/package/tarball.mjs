// The tarball: a folder that runs wherever it is unpacked, with the Node that runs this script.
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { copyProgram, copyShared, licences, manifest, normalizeModes, output, write } from './contents.mjs';

function copyNode(to) {
  const libraries =
    output('readelf', ['--dynamic', process.execPath]).match(/(?<=NEEDED.*\[).*(?=\])/g) ?? [];
  const unusual = libraries.filter((name) => !/^(ld-|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so)/.test(name));
  if (unusual.length > 0)
    throw new Error(
      `the tarball needs a Node that stands alone, as those from nodejs.org do, and ${process.execPath} needs ${unusual.join(', ')}`,
    );
  const prefix = dirname(dirname(process.execPath));
  const licence = ['LICENSE', 'share/doc/nodejs/LICENSE'].map((path) => join(prefix, path)).find(existsSync);
  if (!licence) throw new Error(`the tarball needs Node's LICENSE, and there is none in ${prefix}`);
  cpSync(process.execPath, join(to, 'node'));
  cpSync(licence, join(to, 'LICENSE'));
}

export function makeTarball(stage, release) {
  const name = `12to11-${manifest.version}-linux-${process.arch}`;
  const folder = join(stage, name);
  copyNode(join(folder, 'runtime'));
  copyProgram(folder);
  copyShared(join(folder, 'share'), { zsh: 'zsh/site-functions', fish: 'fish/vendor_completions.d' });
  write(join(folder, 'LICENSE'), `${licences()}\nNode.js has its licence in runtime/LICENSE.\n`);
  output(process.execPath, [join(folder, 'scripts/cache-code.mjs')]);
  normalizeModes(folder);
  const file = join(release, `${name}.tar.gz`);
  output('tar', [
    '-czf',
    file,
    '--owner=0',
    '--group=0',
    '--numeric-owner',
    '--sort=name',
    '-C',
    stage,
    name,
  ]);
  return file;
}
