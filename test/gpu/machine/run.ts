import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import { Program, temporaryDirectory, until } from '#test/harness/index';

const patienceMs = 1_200_000;
const root = packageRoot();

function compileAddon() {
  const [, nodeDirectory] = /"nodedir": "(.*)"/.exec(readFileSync(join(root, 'build/config.gypi'), 'utf8'));
  const addon = join(temporaryDirectory(), 'ioctl.node');
  const source = join(__dirname, 'ioctl.c');
  execFileSync('cc', [
    '-shared',
    '-fPIC',
    '-Wall',
    '-Werror',
    `-I${nodeDirectory}/include/node`,
    source,
    '-o',
    addon,
  ]);
  return addon;
}

/**
 * Runs a file of tests in a machine of its own. Booting and loading are slow, so there are only as many files as can
 * run side by side. `GUEST_TESTS` chooses some tests by name.
 */
export function testInMachine(file: string) {
  const run = async () => {
    const { GUEST_TESTS: chosen, TEST_DEADLINE_MS: deadline = 180_000 } = process.env;
    const jest = [process.execPath, 'node_modules/jest/bin/jest.js', '-i', '--verbose', '--no-watchman'];
    const choice = [
      '--roots=test/gpu/machine',
      `--testMatch=**/${file}`,
      `--testNamePattern=${chosen ?? '.'}`,
    ];
    const settings = [`IOCTL_ADDON=${compileAddon()}`, `TEST_DEADLINE_MS=${deadline}`];
    const machine = new Program(
      ['test/lab/drm-vm', 'env', ...settings, ...jest, ...choice, `--testTimeout=${patienceMs}`],
      { cwd: root, env: process.env },
    );
    await until(() => !machine.running, 'the machine to finish', patienceMs);
    const [status, report] = [await machine.finished(), machine.stderr];
    process.stderr.write(machine.stdout + report);
    machine.stderr = '';
    expect(status).toBe(0);
    expect(report).toMatch(chosen ? /^Tests:/m : /^Tests:.* [1-9]\d* passed/m);
  };
  test(`${file} passes in the emulated machine`, run, patienceMs + 60_000);
}
