import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Program } from '#test/harness/program';
import { until } from '#test/harness/until';
import type { XProbe } from '#test/harness/x-probe';

const windowManagers = {
  openbox: { command: ['openbox', '--sm-disable'] },
  i3: { command: ['i3', '-c', 'i3.conf'] },
  dwm: { command: ['dwm'] },
  icewm: { command: ['icewm'] },
  xfwm4: {
    command: ['dbus-run-session', '--', 'xfwm4', '--compositor=on', '--vblank=off'],
    composites: true,
  },
  mutter: { command: ['dbus-run-session', '--', 'mutter', '--x11', '--sm-disable'], composites: true },
  kwin: { command: ['dbus-run-session', '--', 'kwin_x11', '--no-kactivities'], composites: true },
};

const i3Config = `# i3 config file (v4)
font pango:monospace 8
for_window [instance="^floating$"] floating enable
`;

export type WindowManagerName = keyof typeof windowManagers;
export const windowManagerNames = Object.keys(windowManagers) as WindowManagerName[];

type Environment = Record<string, string>;

/** A manager that announces itself may still miss a window, so this maps new ones until one is managed. */
async function untilManaging(program: Program, x: XProbe) {
  await program.until(() => x.hasWindowManager(), 'it took over the root window');
  const windows = [];
  let polls = 0;
  await program.until(async () => {
    if (polls++ % 10 === 0) {
      windows.push(x.createWindow());
      await x.call('MapWindow', windows.at(-1));
    }
    return (await Promise.all(windows.map((window) => x.isShown(window)))).includes(true);
  }, 'it managed a window');
  for (const window of windows) await x.call('DestroyWindow', window);
  await until(async () => {
    const managed = (await x.numbers(x.root, '_NET_CLIENT_LIST')) ?? [];
    return !windows.some((window) => managed.includes(window));
  }, 'the window manager to forget a window');
}

function untilCompositing(program: Program, x: XProbe) {
  return program.until(() => x.selectionOwner('_NET_WM_CM_S0'), 'it began compositing');
}

/** Resolves once it manages windows. Any earlier one must have been told to end. */
export async function startWindowManager(name: WindowManagerName | 'none', x: XProbe, env: Environment) {
  await until(async () => !(await x.hasWindowManager()), 'the last window manager to leave');
  if (name === 'none') return null;
  const { command, composites } = windowManagers[name];
  if (name === 'i3') writeFileSync(join(env.HOME, 'i3.conf'), i3Config);
  const program = new Program(command, { env, cwd: env.HOME });
  await untilManaging(program, x);
  if (composites) await untilCompositing(program, x);
  return program;
}

export async function startPicom(x: XProbe, env: Environment) {
  const program = new Program(['picom', '--backend', 'xrender', '--config', '/dev/null'], { env });
  await untilCompositing(program, x);
  return program;
}
