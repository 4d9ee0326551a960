import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import { Program, temporaryDirectory, until } from '#test/harness/index';

const patienceMs = 900_000;
const root = packageRoot();

function compileAddon() {
  const [, nodeDirectory] = /"nodedir": "(.*)"/.exec(readFileSync(join(root, 'build/config.gypi'), 'utf8'));
  const addon = join(temporaryDirectory(), 'ioctl.node');
  const source = join(__dirname, 'machine/ioctl.c');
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

/** Booting and loading are slow, so one boot and one test file serve for all. `GUEST_TESTS` chooses some by name. */
test(
  'the tests in machine/ pass in the emulated machine',
  async () => {
    const jest = [process.execPath, 'node_modules/jest/bin/jest.js', '-i', '--verbose', '--no-watchman'];
    const choice = [
      '--roots=test/gpu/machine',
      '--testMatch=**/all.guest.ts',
      '-t',
      process.env.GUEST_TESTS ?? '.',
    ];
    const settings = [
      `IOCTL_ADDON=${compileAddon()}`,
      `TEST_DEADLINE_MS=${process.env.TEST_DEADLINE_MS ?? 180_000}`,
    ];
    const machine = new Program(
      ['test/lab/drm-vm', 'env', ...settings, ...jest, ...choice, `--testTimeout=${patienceMs}`],
      { cwd: root, env: process.env },
    );
    await until(() => !machine.running, 'the machine to finish', patienceMs);
    const [status, report] = [await machine.finished(), machine.stderr];
    process.stderr.write(machine.stdout + report);
    machine.stderr = '';
    expect(status).toBe(0);
    expect(report).toMatch(/^Tests:.* [1-9]\d* passed/m);
  },
  patienceMs + 60_000,
);
