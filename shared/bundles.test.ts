import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onCleanUp } from '#test/harness/lifetime';
import { packageRoot } from './installed-files';

test('compiled code is used only by the Node and for the text that it was made for', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'bundles-'));
  onCleanUp(() => rmSync(cwd, { recursive: true }));
  for (const path of ['package.json', 'dist/load-bundle.js', 'scripts/cache-code.mjs'])
    cpSync(join(packageRoot(), path), join(cwd, path));
  const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' }).trim();
  const run = (before = '') =>
    node(
      '-p',
      `${before};
      let used;
      vm.Script = class extends vm.Script {
        runInThisContext() { used = this.cachedDataRejected === false; return super.runInThisContext(); }
      };
      require('./dist/load-bundle.js').runBundle('sample') + (used ? ' from the cache' : '')`,
    );

  writeFileSync(join(cwd, 'dist/sample.js'), 'module.exports = "old";');
  node('scripts/cache-code.mjs');
  expect(run()).toBe('old from the cache');
  expect(run('Object.defineProperty(process.versions, "node", { value: "20.0.0" })')).toBe('old');
  writeFileSync(join(cwd, 'dist/sample.js'), 'module.exports = "new";');
  expect(run()).toBe('new');
});
