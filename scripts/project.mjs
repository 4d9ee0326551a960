// What the scripts share. They run before `npm ci`, so they import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

export function readJson(path) {
  const file = join(root, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : null;
}

/** Returns whether it succeeded. Its output goes to standard error, which leaves ours to the product. */
export function run([program, ...args], options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: [0, 2, 2], ...options });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  return status === 0;
}

export function sourcesMatching(pattern) {
  return ['shared', 'services'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .map((path) => join(folder, path))
      .filter((path) => pattern.test(path)),
  );
}
