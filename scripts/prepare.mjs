// prepare.mjs [LIST...]: installs what a build and those lists of system packages need, and builds.
import { readJson, run } from './project.mjs';
import { installSystemPackages } from './system-packages.mjs';

function installNodePackages() {
  const installed = readJson('node_modules/.package-lock.json')?.packages ?? {};
  const upToDate = Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
  return (
    upToDate ||
    run(['npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'])
  );
}

if (parseInt(process.versions.node) < 20) {
  console.error(`12to11 needs Node 20 or later, and this is ${process.version}.`);
  process.exit(1);
}
const built =
  installSystemPackages(['build', ...process.argv.slice(2)]) &&
  installNodePackages() &&
  run([process.execPath, 'scripts/build.mjs']);
process.exit(built ? 0 : 1);
