interface Preference {
  readonly variables: Readonly<Record<string, string>>;
  /** Other variables by which a user chooses for the same toolkit. */
  readonly unless?: readonly string[];
}

/** GTK, winit, kitty, FLTK and mpv need none: they prefer Wayland whenever `WAYLAND_DISPLAY` is set. */
const preferences: readonly Preference[] = [
  { variables: { QT_QPA_PLATFORM: 'wayland;xcb' } },
  { variables: { SDL_VIDEODRIVER: 'wayland,x11', SDL_VIDEO_DRIVER: 'wayland,x11' } },
  { variables: { ELECTRON_OZONE_PLATFORM_HINT: 'auto' } },
  // EFL's `ELM_DISPLAY=wl` would not fall back.
  { variables: { ELM_ENGINE: 'wayland_shm' }, unless: ['ELM_DISPLAY', 'ELM_ACCEL', 'ECORE_EVAS_ENGINE'] },
  { variables: { MOZ_ENABLE_WAYLAND: '1' }, unless: ['GDK_BACKEND'] },
];

/** What to add to a command's environment so that its toolkit tries our socket first, and X after that. */
export function toolkitVariables(environment: NodeJS.ProcessEnv, socketName: string): Record<string, string> {
  const open = preferences.filter(({ variables, unless = [] }) =>
    [...Object.keys(variables), ...unless].every((name) => environment[name] === undefined),
  );
  return {
    WAYLAND_DISPLAY: socketName,
    // Chromium, Electron and GLFW go by this. It is the login's description of the session, not a user's choice.
    XDG_SESSION_TYPE: 'wayland',
    ...Object.fromEntries(open.flatMap(({ variables }) => Object.entries(variables))),
  };
}
