// What both packages hold. It is whatever the build made, so a new service or addon needs no change here.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readJson, root, sourcesMatching } from '../project.mjs';

export const manifest = readJson('package.json');
export const read = (path) => readFileSync(join(root, path), 'utf8');
export const output = (program, args, options) =>
  execFileSync(program, args, { encoding: 'utf8', ...options }).trim();
export const gzip = (text) => gzipSync(text, { level: 9 });

export function write(path, contents, mode = 0o644) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents, { mode });
}

/** A checkout's modes follow its owner's umask, and a package must be readable by all. */
export function normalizeModes(folder) {
  output('chmod', ['-R', 'u=rwX,go=rX', folder]);
}

/** By the recipes, since build/ also keeps what earlier ones made. */
export function nativeFiles() {
  return sourcesMatching(/\.gypi$/)
    .flatMap((recipe) => [...read(recipe).matchAll(/"target_name": "([^"]+)"/g)])
    .map(([, name]) => `build/Release/${name}`)
    .map((path) => (existsSync(join(root, `${path}.node`)) ? `${path}.node` : path));
}

/** The program itself, laid out as in a checkout. */
export function copyProgram(to) {
  const bundles = readdirSync(join(root, 'dist')).filter((name) => /\.(js|wasm)$/.test(name));
  // piscina starts its threads from its own files, so it is in no bundle.
  const piscina = readdirSync(join(root, 'node_modules/piscina/dist'), { recursive: true })
    .filter((path) => path.endsWith('.js'))
    .map((path) => `dist/${path}`);
  for (const path of [
    'bin/12to11',
    'scripts/cache-code.mjs',
    'systemd',
    ...bundles.map((name) => `dist/${name}`),
    ...['package.json', ...piscina].map((path) => `node_modules/piscina/${path}`),
    ...nativeFiles(),
  ])
    cpSync(join(root, path), join(to, path), { recursive: true });
  output('strip', ['--strip-unneeded', '--remove-section=.comment', ...nativeFiles()], { cwd: to });
  const { name, version, description, license } = manifest;
  write(join(to, 'package.json'), `${JSON.stringify({ name, version, description, license }, null, 2)}\n`);
}

/** The manual and the completions, where man and the shells look under a `share` folder. */
export function copyShared(share, { zsh, fish }) {
  write(join(share, 'man/man1/12to11.1.gz'), gzip(read('man/12to11.1')));
  for (const path of ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'docs'])
    cpSync(join(root, path), join(share, 'doc/12to11', path), { recursive: true });
  for (const [from, folder] of [
    ['bash/12to11', 'bash-completion/completions'],
    ['zsh/_12to11', zsh],
    ['fish/12to11.fish', fish],
  ])
    write(join(share, folder, basename(from)), read(`dist/completions/${from}`));
}

function licenceOf(folder, commonLicences) {
  const {
    name,
    version,
    licenses,
    license = licenses[0].type,
    repository,
  } = readJson(`${folder}/package.json`);
  const file = readdirSync(join(root, folder)).find((entry) => /^(licen[cs]e|copying)/i.test(entry));
  const common = `/usr/share/common-licenses/${license}`;
  // resvg's package has no copy of its licence.
  const text = commonLicences.includes(license)
    ? `The text is in ${common}.`
    : readFileSync(file ? join(root, folder, file) : common, 'utf8');
  const heading = `${name} ${version} (${license})\nSource: ${repository?.url ?? repository}`;
  return `${'='.repeat(78)}\n${heading}\n\n${text.replaceAll('\r', '').trim()}\n`;
}

/** Our licence, and that of each library that is bundled, copied or compiled in. Debian wants its common ones only named. */
export function licences({ commonLicences = [] } = {}) {
  const bundled = readJson('dist/inputs.json').flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const folders = new Set([...bundled, 'node_modules/piscina', 'node_modules/node-addon-api']);
  return [
    read('LICENSE'),
    '12to11 includes these libraries.\n',
    ...[...folders].sort().map((folder) => licenceOf(folder, commonLicences)),
  ].join('\n');
}
