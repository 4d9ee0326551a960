// `npm start -- [OPTIONS] [COMMAND]`: installs what is missing, builds, and runs bin/12to11.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run } from './project.mjs';

const args = process.argv.slice(2);
const env = { ...process.env };

// The README's first command runs foot, which a new machine lacks. Any other program is the user's own.
const lists = args.includes('foot') && spawnSync('foot', ['--version']).error ? ['start'] : [];
if (!run([process.execPath, 'scripts/prepare.mjs', ...lists])) process.exit(1);

if (!env.DISPLAY && !/^--?(help|version)$/.test(args[0])) {
  const again = `npm start -- ${args.join(' ') || 'foot'}`;
  console.error(`12to11 is built, but DISPLAY is not set, so there is no X desktop to show windows on. Try it
  without a screen (packages xvfb and xauth):  xvfb-run -a ${again}
  or in a window on another desktop (package xserver-xephyr):  Xephyr :9 & DISPLAY=:9 ${again}`);
  process.exit(1);
}

// Containers and `su` leave it unset.
if (!env.XDG_RUNTIME_DIR) {
  env.XDG_RUNTIME_DIR = mkdtempSync(join(tmpdir(), '12to11-'));
  process.on('exit', () => rmSync(env.XDG_RUNTIME_DIR, { recursive: true, force: true }));
  console.error(`XDG_RUNTIME_DIR is not set; using ${env.XDG_RUNTIME_DIR}`);
}

const daemon = spawn(join(root, 'bin/12to11'), args, { cwd: env.INIT_CWD, env, stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => daemon.kill(signal));
daemon.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
