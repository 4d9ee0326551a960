import {
  ZwpLinuxBufferReleaseV1,
  ZwpLinuxExplicitSynchronizationV1,
  ZwpLinuxExplicitSynchronizationV1Error as ManagerError,
  ZwpLinuxSurfaceSynchronizationV1,
  ZwpLinuxSurfaceSynchronizationV1Error as SyncError,
} from '#protocols/linux-explicit-synchronization-v1';
import { drm } from '#shared/native/drm';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Global, WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientBuffer } from '../buffers/client-buffer';
import type { Surface } from '../core/surface';
import { closeCharged, keepCharged } from './client-descriptors';
import type { CommitReleases } from './commit-releases';
import type { Fences } from './fences';

interface Shared {
  readonly fences: Fences;
  readonly releases: CommitReleases;
  /** The surfaces that have a synchronization object. */
  readonly extended: Set<Surface>;
  /** Those whose next commit has a release, which outlives the object that asked for it. */
  readonly releasing: Set<Surface>;
}

/** A reading ends only when the GPU has finished, so a release never needs a fence. */
class Release extends ZwpLinuxBufferReleaseV1 {
  constructor(id: NewId, surface: Surface, { releases, releasing }: Shared) {
    super(id);
    releasing.add(surface);
    const take = (buffer?: ClientBuffer | null): void => {
      releasing.delete(surface);
      for (const stop of listeners) stop();
      if (buffer) releases.add(surface, buffer, () => this.sendImmediateRelease());
      else this.sendImmediateRelease();
    };
    const listeners = [
      surface.committing.listen((_, buffer) => take(buffer)),
      surface.destroyed.listen(take),
    ];
  }
}

/** Any kind of buffer may have a fence: the commit waits, and not the renderer. */
class Synchronization extends ZwpLinuxSurfaceSynchronizationV1 {
  private fence: number | null = null;
  private wantsRelease = false;
  private readonly stopListening: () => void;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly shared: Shared,
  ) {
    super(id);
    shared.extended.add(surface);
    this.stopListening = surface.committing.listen((_, buffer) => this.commit(buffer));
  }

  setAcquireFence(fd: number): void {
    keepCharged(this.client, fd, () => {
      this.checkSurface();
      if (!drm().isSyncFile(fd))
        throw new ProtocolError(this, SyncError.invalidFence, 'the descriptor is not a fence');
      if (this.fence !== null)
        throw new ProtocolError(this, SyncError.duplicateFence, 'this commit already has a fence');
    });
    this.fence = fd;
  }

  getRelease(id: NewId): Release {
    this.checkSurface();
    if (this.shared.releasing.has(this.surface))
      throw new ProtocolError(this, SyncError.duplicateRelease, 'this commit already has a release');
    this.wantsRelease = true;
    return new Release(id, this.surface, this.shared);
  }

  protected override cleanUp(): void {
    this.stopListening();
    this.shared.extended.delete(this.surface);
    this.forget();
  }

  private commit(buffer: ClientBuffer | null | undefined): void {
    if (!buffer && (this.fence !== null || this.wantsRelease))
      throw new ProtocolError(this, SyncError.noBuffer, 'a commit with a fence or a release needs a buffer');
    if (this.fence !== null) this.shared.fences.holdCommit(this.surface, this.fence);
    this.forget();
  }

  private forget(): void {
    if (this.fence !== null) closeCharged(this.client, this.fence);
    this.fence = null;
    this.wantsRelease = false;
  }

  private checkSurface(): void {
    if (!this.surface.alive) throw new ProtocolError(this, SyncError.noSurface, 'its surface is destroyed');
  }
}

export function offerExplicitSynchronization(
  host: WaylandHost,
  fences: Fences,
  releases: CommitReleases,
): Global {
  const shared = { fences, releases, extended: new Set<Surface>(), releasing: new Set<Surface>() };
  class Manager extends ZwpLinuxExplicitSynchronizationV1 {
    getSynchronization(id: NewId, surface: Surface): Synchronization {
      if (shared.extended.has(surface))
        throw new ProtocolError(
          this,
          ManagerError.synchronizationExists,
          'the surface already has its synchronization',
        );
      return new Synchronization(id, surface, shared);
    }
  }
  return host.offer(Manager, (id) => new Manager(id));
}
