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
import type { Global } from '#shared/wayland/wayland-host';
import type { ClientBuffer } from '../buffers/client-buffer';
import type { Context } from '../context';
import type { Surface } from '../core/surface';
import { OnlyOne } from '../extensions/only-one';
import { closeCharged, keepCharged } from './client-descriptors';
import type { Fences } from './fences';

const synchronizations = new OnlyOne(
  ZwpLinuxSurfaceSynchronizationV1.interfaceName,
  ManagerError.synchronizationExists,
);
/** What each surface's next commit will release. It outlives the object that asked for it. */
const pendingReleases = new WeakMap<Surface, Release>();
/** The commits of each buffer that wait for their release, oldest first. */
const committedReleases = new WeakMap<ClientBuffer, Release[]>();

/** A reading ends only when the GPU has finished, so a release never needs a fence. */
class Release extends ZwpLinuxBufferReleaseV1 {
  constructor(
    id: NewId,
    readonly surface: Surface,
  ) {
    super(id);
    pendingReleases.set(surface, this);
    const take = (buffer?: ClientBuffer | null): void => {
      pendingReleases.delete(surface);
      for (const stop of listeners) stop();
      if (buffer) releasesOf(buffer, surface.context).push(this);
      else this.sendImmediateRelease();
    };
    const listeners = [
      surface.committing.listen((_, buffer) => take(buffer)),
      surface.destroyed.listen(take),
    ];
  }
}

/** Each commit is one reading, so there is a release to send whenever fewer readings than releases are left. */
function releasesOf(buffer: ClientBuffer, { actor }: Context): Release[] {
  const known = committedReleases.get(buffer);
  if (known) return known;
  const releases: Release[] = [];
  const sendDue = (): void => {
    while (releases.length > buffer.readers) {
      const movedOn = releases.findIndex(({ surface }) => surface.content.buffer !== buffer);
      releases.splice(Math.max(movedOn, 0), 1)[0].sendImmediateRelease();
    }
  };
  buffer.readingEnded.listen(() => actor.defer(sendDue));
  committedReleases.set(buffer, releases);
  return releases;
}

/** Any kind of buffer may have a fence: the commit waits, and not the renderer. */
class Synchronization extends ZwpLinuxSurfaceSynchronizationV1 {
  private fence: number | null = null;
  private wantsRelease = false;
  private readonly stopListening: () => void;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly fences: Fences,
  ) {
    super(id);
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
    if (pendingReleases.has(this.surface))
      throw new ProtocolError(this, SyncError.duplicateRelease, 'this commit already has a release');
    this.wantsRelease = true;
    return new Release(id, this.surface);
  }

  protected override cleanUp(): void {
    this.stopListening();
    this.forget();
  }

  private commit(buffer: ClientBuffer | null | undefined): void {
    if (!buffer && (this.fence !== null || this.wantsRelease))
      throw new ProtocolError(this, SyncError.noBuffer, 'a commit with a fence or a release needs a buffer');
    if (this.fence !== null) this.fences.holdCommit(this.surface, [this.fence]);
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

export function offerExplicitSynchronization({ host }: Context, fences: Fences): Global {
  class Manager extends ZwpLinuxExplicitSynchronizationV1 {
    getSynchronization(id: NewId, surface: Surface): Synchronization {
      return synchronizations.create(this, surface, () => new Synchronization(id, surface, fences));
    }
  }
  return host.offer(Manager, (id) => new Manager(id));
}
