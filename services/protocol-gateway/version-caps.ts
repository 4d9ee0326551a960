/** The highest version to offer, by interface. */
export type VersionCaps = Readonly<Record<string, number | undefined>>;

/**
 * Programs that bind whatever version is offered, and abort at an event that the protocol obliges us to send, here
 * `xdg_toplevel.wm_capabilities`. An optional event needs no entry: it goes only to clients that have use for it.
 */
const capsByCommand = new Map<string | null, VersionCaps>([['weston-presentation-shm', { xdg_wm_base: 3 }]]);

export function versionCapsOf(command: string | null): VersionCaps {
  return capsByCommand.get(command) ?? {};
}
