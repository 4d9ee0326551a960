// Decides once, as a client connects, what it may do.
import { closeSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Actor } from '#shared/actor/actor';
import { system } from '#shared/native/system';
import { commandOf } from '#shared/processes';

/** The globals that watch or drive the whole desktop. A confined client neither sees nor can bind them. */
export const privilegedGlobals: ReadonlySet<string> = new Set([
  'ext_data_control_manager_v1',
  'ext_foreign_toplevel_image_capture_source_manager_v1',
  'ext_foreign_toplevel_list_v1',
  'ext_idle_notifier_v1',
  'ext_image_copy_capture_manager_v1',
  'ext_output_image_capture_source_manager_v1',
  'ext_workspace_manager_v1',
  'wp_drm_lease_device_v1',
  'wp_security_context_manager_v1',
  'zwlr_data_control_manager_v1',
  'zwlr_foreign_toplevel_manager_v1',
  'zwlr_layer_shell_v1',
  'zwlr_screencopy_manager_v1',
  'zwlr_virtual_pointer_manager_v1',
  'zwp_virtual_keyboard_manager_v1',
]);

export interface Standing {
  /** Whether it is in a sandbox or a container. Every actor reads this from the client table. */
  readonly confined: boolean;
  /** Whether it may use the `privilegedGlobals`. */
  readonly privileged: boolean;
}

/** A container chooses its programs' names, and must not fill the log with them. */
const mostExplained = 16;

/** The profile of a classic snap only complains. */
export function isStrictSnap(label: string): boolean {
  return label.startsWith('snap.') && !/ \((complain|unconfined)\)$/.test(label);
}

/** How many PID namespaces number the process that this file of `/proc` is about. 0 if it has gone. */
function namespaceDepth(path: string): number {
  return /^NSpid:((?:\t[1-9]\d*)+)$/m.exec(readFileSync(path, 'latin1'))?.[1].match(/\t/g)?.length ?? 0;
}

/** A peer that has an id in our namespace is in that or below it, so the depths tell. */
function sharesPidNamespace(socket: number, pid: number): boolean {
  if (pid === 0) return false;
  let peer = system.openPeer(socket);
  try {
    if (peer === -constants.errno.ENOPROTOOPT) peer = system.openProcess(pid);
    const depth = namespaceDepth(`/proc/self/fdinfo/${peer}`);
    return depth > 0 && depth === namespaceDepth('/proc/self/status');
  } catch {
    return false;
  } finally {
    if (peer >= 0) closeSync(peer);
  }
}

export class Privileges {
  private readonly explained = new Set<string>();

  constructor(private readonly actor: Pick<Actor, 'config' | 'log'>) {}

  /** `sandboxed` says that it came through a security context. */
  standingOf(socket: number, sandboxed: boolean): Standing {
    const setting = this.actor.config.resources.privilegedProtocols;
    const confined =
      sandboxed ||
      isStrictSnap(system.peerLabel(socket)) ||
      (setting !== 'containers' && this.isInContainer(socket));
    return { confined, privileged: !confined && setting !== 'false' };
  }

  private isInContainer(socket: number): boolean {
    const pid = system.peerProcess(socket);
    if (sharesPidNamespace(socket, pid)) return false;
    // One that has already gone, as after a look at whether the socket answers, needs no explanation.
    const name = commandOf(pid) ?? (system.hasHungUp(socket) ? null : 'a client');
    if (name === null || this.explained.has(name) || this.explained.size === mostExplained) return true;
    this.explained.add(name);
    this.actor.log.info(
      `${name} is confined, because it is not seen to be in our PID namespace; if it is a panel or a clipboard tool that you trust, set the resource privilegedProtocols to "containers"`,
    );
    return true;
  }
}
