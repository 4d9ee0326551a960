import { closeSync } from 'node:fs';
import {
  WpLinuxDrmSyncobjManagerV1,
  WpLinuxDrmSyncobjManagerV1Error as ManagerError,
  WpLinuxDrmSyncobjSurfaceV1,
  WpLinuxDrmSyncobjSurfaceV1Error as SurfaceError,
  WpLinuxDrmSyncobjTimelineV1,
} from '#protocols/linux-drm-syncobj-v1';
import { drm } from '#shared/native/drm';
import { system } from '#shared/native/system';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Global, WaylandHost } from '#shared/wayland/wayland-host';
import type { ClientBuffer } from '../buffers/client-buffer';
import type { Surface } from '../core/surface';
import type { CommitReleases } from './commit-releases';
import type { Fences } from './fences';

/** Its points outlive the protocol object, and so keep the kernel's. */
class Timeline extends WpLinuxDrmSyncobjTimelineV1 {
  private references = 1;

  constructor(
    id: NewId,
    readonly device: number,
    readonly syncobj: number,
  ) {
    super(id);
  }

  pointAt(high: number, low: number): Point {
    this.references++;
    return { timeline: this, value: (BigInt(high) << 32n) | BigInt(low) };
  }

  unref(): void {
    if (--this.references === 0) drm().destroyTimeline(this.device, this.syncobj);
  }

  protected override cleanUp(): void {
    this.unref();
  }
}

/** It holds a reference to its timeline. */
interface Point {
  readonly timeline: Timeline;
  readonly value: bigint;
}

/** A commit waits here for its acquire point, so neither the renderer nor X needs to know of timelines. */
class SyncobjSurface extends WpLinuxDrmSyncobjSurfaceV1 {
  private acquire: Point | null = null;
  private release: Point | null = null;
  private readonly stopListening: () => void;

  constructor(
    id: NewId,
    private readonly surface: Surface,
    private readonly fences: Fences,
    private readonly releases: CommitReleases,
  ) {
    super(id);
    fences.explicitSurfaces.add(surface);
    this.stopListening = surface.committing.listen((_, buffer) => this.commit(buffer));
  }

  setAcquirePoint(timeline: Timeline, high: number, low: number): void {
    this.checkSurface();
    this.acquire?.timeline.unref();
    this.acquire = timeline.pointAt(high, low);
  }

  setReleasePoint(timeline: Timeline, high: number, low: number): void {
    this.checkSurface();
    this.release?.timeline.unref();
    this.release = timeline.pointAt(high, low);
  }

  protected override cleanUp(): void {
    this.stopListening();
    this.fences.explicitSurfaces.delete(this.surface);
    this.acquire?.timeline.unref();
    this.release?.timeline.unref();
  }

  private commit(buffer: ClientBuffer | null | undefined): void {
    const { acquire, release } = this;
    if (!buffer && (acquire ?? release))
      this.refuse(SurfaceError.noBuffer, 'a commit with a point needs a buffer');
    if (!buffer) return;
    if (!acquire) this.refuse(SurfaceError.noAcquirePoint, 'a commit with a buffer needs an acquire point');
    if (!release) this.refuse(SurfaceError.noReleasePoint, 'a commit with a buffer needs a release point');
    if (acquire.timeline === release.timeline && acquire.value >= release.value)
      this.refuse(
        SurfaceError.conflictingPoints,
        'on one timeline, the release point must come after the acquire point',
      );
    this.holdCommitUntil(acquire);
    acquire.timeline.unref();
    this.acquire = this.release = null;
    this.releases.add(this.surface, buffer, () => {
      drm().signalPoint(release.timeline.device, release.timeline.syncobj, release.value);
      release.timeline.unref();
    });
  }

  private holdCommitUntil({ timeline, value }: Point): void {
    const fd = system.createEventFd();
    try {
      drm().notifyAtPoint(timeline.device, timeline.syncobj, value, fd);
      this.fences.holdCommit(this.surface, fd);
    } finally {
      closeSync(fd);
    }
  }

  private checkSurface(): void {
    if (!this.surface.alive) this.refuse(SurfaceError.noSurface, 'its surface is destroyed');
  }

  private refuse(code: SurfaceError, reason: string): never {
    throw new ProtocolError(this, code, reason);
  }
}

/** A descriptor of the GPU at `node`, if that has timelines. It stays open, since timelines belong to it. */
export function openTimelineDevice(node: string): number | null {
  const device = drm().openWithoutMaster(node);
  if (device >= 0 && drm().hasTimelines(device)) return device;
  if (device >= 0) closeSync(device);
  return null;
}

export function offerDrmSyncobj(
  host: WaylandHost,
  device: number,
  fences: Fences,
  releases: CommitReleases,
): Global {
  class Manager extends WpLinuxDrmSyncobjManagerV1 {
    getSurface(id: NewId, surface: Surface): SyncobjSurface {
      if (fences.explicitSurfaces.has(surface))
        throw new ProtocolError(
          this,
          ManagerError.surfaceExists,
          'the surface already has its timeline points',
        );
      return new SyncobjSurface(id, surface, fences, releases);
    }

    importTimeline(id: NewId, fd: number): Timeline {
      const syncobj = drm().importTimeline(device, fd);
      closeSync(fd);
      if (!syncobj)
        throw new ProtocolError(this, ManagerError.invalidTimeline, 'the descriptor is not a syncobj');
      return new Timeline(id, device, syncobj);
    }
  }
  return host.offer(Manager, (id) => new Manager(id));
}
