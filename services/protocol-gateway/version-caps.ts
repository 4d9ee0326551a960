/** The highest version to offer, by interface. */
export type VersionCaps = Readonly<Record<string, number | undefined>>;

/** Programs that bind whatever version is offered, and then abort at an event that is newer than they are. */
const capsByCommand = new Map<string | null, VersionCaps>([
  ['weston-presentation-shm', { xdg_wm_base: 3 }],
  ['weston-simple-damage', { wl_compositor: 5 }],
]);

export function versionCapsOf(command: string | null): VersionCaps {
  return capsByCommand.get(command) ?? {};
}
