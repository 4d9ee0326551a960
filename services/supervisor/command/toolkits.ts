// How each toolkit is asked for Wayland. A command hands its variables on to all that it starts, so only those that can
// break no program are for every command.
import type { Changes } from './launcher';
import type { Program } from './program';

interface Toolkit {
  /** How a program is seen to have it: by what it links or a script imports, by a file beside it, and last by its name. */
  readonly sign: 'everywhere' | { readonly uses?: RegExp; readonly beside?: string; readonly name?: RegExp };
  /** The row is left out if the user has set one of these, or one of `unless`. */
  readonly set?: Readonly<Record<string, string>>;
  readonly unless?: readonly string[];
  readonly unset?: readonly string[];
  /** Left out if the user has given it a value. */
  readonly option?: string;
  /** Whether it gets one connection in `WAYLAND_SOCKET`, which its children don't inherit, and no `WAYLAND_DISPLAY`. */
  readonly connectsOnce?: boolean;
}

/** GTK, winit, kitty, FLTK and mpv need no row: they prefer Wayland whenever `WAYLAND_DISPLAY` is set. */
const toolkits: readonly Toolkit[] = [
  { sign: 'everywhere', set: { MOZ_ENABLE_WAYLAND: '1' }, unless: ['GDK_BACKEND'] },
  { sign: 'everywhere', set: { ELECTRON_OZONE_PLATFORM_HINT: 'wayland' } },
  // SDL 3's own name for it.
  { sign: 'everywhere', set: { SDL_VIDEO_DRIVER: 'wayland,x11' }, unless: ['SDL_VIDEODRIVER'] },
  // SDL 1.2 reads this too, and knows no list. Nor does Qt before 5.11, which sandboxes' runtimes have left behind.
  { sign: { uses: /libSDL2-/ }, set: { SDL_VIDEODRIVER: 'wayland,x11' }, unless: ['SDL_VIDEO_DRIVER'] },
  {
    sign: { uses: /libQt[56](Gui|Widgets|Quick)|PyQt[56]|PySide[26]/, name: /^(flatpak|snap)$/ },
    set: { QT_QPA_PLATFORM: 'wayland;xcb' },
  },
  // EFL's `ELM_DISPLAY=wl` would not fall back.
  {
    sign: { uses: /libelementary/ },
    set: { ELM_ENGINE: 'wayland_shm' },
    unless: ['ELM_DISPLAY', 'ELM_ACCEL', 'ECORE_EVAS_ENGINE'],
  },
  // It takes X if the session's type says so. `wayland` there would send browsers to a portal that X desktops lack.
  { sign: { uses: /libglfw/ }, unset: ['XDG_SESSION_TYPE'] },
  {
    sign: {
      beside: 'chrome_100_percent.pak',
      name: /^(chromium|google-chrome|brave|microsoft-edge|vivaldi|electron)(\d*$|-)/,
    },
    option: '--ozone-platform=wayland',
  },
  // They run X's screen lockers, which refuse to lock beside `WAYLAND_DISPLAY`.
  { sign: { name: /^(swayidle|hypridle)$/ }, connectsOnce: true },
];

function shows({ uses, names, hasBeside }: Program, { sign }: Toolkit): boolean {
  if (sign === 'everywhere') return true;
  return Boolean(
    sign.uses?.test(uses) ||
    (sign.beside && hasBeside(sign.beside)) ||
    names.some((name) => sign.name?.test(name)),
  );
}

/** What to change for a command so that its toolkit tries our socket first, and X after that. */
export function changesFor(
  program: Program,
  words: readonly string[],
  environment: NodeJS.ProcessEnv,
  socket: { readonly name: string; readonly path: string },
): Pick<Changes, 'set' | 'unset' | 'options' | 'connect'> {
  const isChosen = ({ set = {}, unless = [], option }: Toolkit): boolean =>
    [...Object.keys(set), ...unless].some((name) => environment[name] !== undefined) ||
    (option !== undefined && words.some((word) => word.startsWith(option.split('=')[0])));
  const rows = toolkits.filter((toolkit) => !isChosen(toolkit) && shows(program, toolkit));
  const connectsOnce = rows.some((row) => row.connectsOnce);
  return {
    set: Object.fromEntries([
      ...(connectsOnce ? [] : [['WAYLAND_DISPLAY', socket.name] as const]),
      ...rows.flatMap(({ set = {} }) => Object.entries(set)),
    ]),
    // Any that it has belong to some other compositor.
    unset: ['WAYLAND_SOCKET', 'WAYLAND_DISPLAY', ...rows.flatMap(({ unset = [] }) => unset)],
    options: { after: program.index, words: rows.flatMap(({ option }) => option ?? []) },
    connect: connectsOnce ? socket.path : null,
  };
}
