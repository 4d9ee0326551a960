// Installs the lists in system-packages.json. An entry "a | b" covers releases whose names differ.
import { spawnSync } from 'node:child_process';
import { readJson, run } from './project.mjs';

const sudo = process.getuid() === 0 ? [] : ['sudo'];

function wanted(lists) {
  const packages = readJson('scripts/system-packages.json');
  return [...new Set(lists.flatMap((list) => packages[list]))];
}

/** Null on a system without apt. */
function missing(lists) {
  if (spawnSync('apt-get', ['--version']).error) return null;
  const { stdout } = spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status} ${Package}\n'], {
    encoding: 'utf8',
  });
  const installed = new Set(stdout.split('\n'));
  return wanted(lists).filter(
    (entry) => !entry.split(' | ').some((name) => installed.has(`installed ${name}`)),
  );
}

/** What the user should install, or null if nothing is known to be missing. */
export function installationAdvice(lists) {
  const packages = missing(lists);
  if (!packages)
    return `It needs your system's versions of these Debian packages: ${wanted(lists).join(', ')}`;
  if (packages.length === 0) return null;
  const command = [...sudo, 'apt-get', 'satisfy', `'${packages.join(', ')}'`].join(' ');
  return `System packages are missing. To install them: ${command}`;
}

/** apt's own lines about the number of packages, the download and the disk space. */
function sizeOf(satisfy) {
  const { stdout } = spawnSync('apt-get', ['--print-uris', ...satisfy], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  return stdout.match(/^(.* newly installed|Need to get|After this operation).*/gm) ?? [];
}

/** Returns false if installing failed. Without apt it installs nothing, and lets the build find out. */
export function installSystemPackages(lists) {
  const packages = missing(lists);
  if (!packages && lists.length > 1) console.error(installationAdvice(lists));
  if (!packages?.length) return true;
  console.error(`Installing with apt-get${sudo.length > 0 ? ', through sudo' : ''}: ${packages.join(', ')}`);
  const apt = [
    ...sudo,
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-qq',
    '-oDPkg::Lock::Timeout=300',
  ];
  // One unreachable source makes this fail although the others were read.
  run([...apt, 'update']);
  const satisfy = ['satisfy', '--yes', '--no-install-recommends', '--no-remove', ...packages];
  for (const line of sizeOf(satisfy)) console.error(line);
  if (run([...apt, ...satisfy])) return true;
  console.error(installationAdvice(lists));
  return false;
}
